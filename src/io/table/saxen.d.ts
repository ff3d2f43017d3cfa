/** The part of saxen that we use. The package has no types. */
declare module "saxen" {
  type Decode = (text: string) => string;
  export class Parser {
    on(event: "openTag", hook: (name: string, attributes: () => Record<string, string>, decode: Decode) => void): void;
    on(event: "closeTag" | "text", hook: (text: string, decode: Decode) => void): void;
    parse(xml: string): void;
  }
}
