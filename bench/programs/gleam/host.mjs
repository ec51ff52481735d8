// What the Gleam programs would take from its standard library. These collections change in place.
export const print = (text) => console.log(text);
export const show = String;
export const newMap = () => new Map();
export const has = (map, key) => map.has(key);
export const get = (map, key) => map.get(key);
export const set = (map, key, value) => map.set(key, value);
export const size = (map) => map.size;
