/** Lets Jest import `.ori` files: `transform: { "\\.ori$": "ori2js/jest" }`. Jest calls this with the transform's options. */
export function createTransformer(options?: object): object;
