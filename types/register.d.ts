// `node --import ori2js/register` lets Node import `.ori` files. The module exports nothing.
export {};
