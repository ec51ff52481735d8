// The structures of std.collections.
export {
  backOf,
  dequeItem,
  dequeItems,
  emptyDeque,
  frontOf,
  pushBack,
  pushFront,
  withoutBack,
  withoutFront,
} from "./library/deques.ts";
export { emptyHeap, heapPop, heapPush, heapTop, isMinHeap } from "./library/heaps.ts";
export {
  cursorAtEnd,
  cursorEntry,
  cursorMoved,
  emptyTree,
  treeEntries,
  treeGet,
  treeInsert,
  treeNeighbour,
  treeRemove,
} from "./library/trees.ts";
