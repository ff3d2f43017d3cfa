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
  /** A value for each listed member: on a map of two things that the members set, or else in their order. */
  | {
      kind: "members";
      title: string;
      value: string;
      x?: string;
      y?: string;
      log?: boolean;
      at?: Record<string, number>;
    }
  /** One member's measurements as points, with the model at those points or as a curve of its own. */
  | { kind: "comparison"; title: string; x: string; member: number; measured: string; fitted?: string; curve?: string }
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
      /** A variable over x and y, from 0 to 1, that darkens the colours, as a hillshade does. */
      shade?: string;
      /** A Vega colour scheme. */
      palette?: string;
    };
