/** A loader that lets webpack import `.ori` files: `{ test: /\.ori$/, loader: "ori2js/webpack" }`. */
declare function loader(this: unknown): void;

export = loader;
