/** What a model asks to have drawn. The plotter decides how to show the ensemble. */

export type Panel =
  /** Curves against a dimension, or against another variable. Several variables share the axes. */
  | {
      kind: "lines";
      title: string;
      y: string[];
      x: string;
      yTitle?: string;
      logY?: boolean;
      /** Fixed positions. */
      at?: Record<string, number>;
    }
  /** A field over two dimensions. */
  | {
      kind: "map";
      title: string;
      value: string;
      x: string;
      y: string;
      at?: Record<string, number>;
      equalScales?: boolean;
      yDown?: boolean;
    };
