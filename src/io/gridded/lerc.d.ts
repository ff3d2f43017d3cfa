/** The part of lerc that we use. The package has no types. */
declare module "lerc" {
  interface Block {
    width: number;
    height: number;
    pixels: (ArrayLike<number> & ArrayBufferView)[];
    mask?: Uint8Array | null;
  }
  const Lerc: { decode(bytes: ArrayBuffer, options: { returnPixelInterleavedDims: boolean }): Block };
  export default Lerc;
}
