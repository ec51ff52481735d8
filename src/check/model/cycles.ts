/** The groups of nodes that reach each other, by Tarjan's method, without recursion. A node that reaches itself is one. */
export function cyclesOf<Node>(edges: ReadonlyMap<Node, readonly Node[]>): Node[][] {
  const cycles: Node[][] = [];
  const order = new Map<Node, number>();
  const open: Node[] = [];
  const path: { node: Node; next: number; lowest: number; depth: number }[] = [];
  const enter = (node: Node): void => {
    path.push({ node, next: 0, lowest: order.size, depth: open.length });
    order.set(node, order.size);
    open.push(node);
  };
  for (const root of edges.keys()) {
    if (!order.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const targets = edges.get(top.node) ?? [];
      if (top.next < targets.length) {
        const target = targets[top.next++];
        const seen = order.get(target);
        if (seen === undefined) enter(target);
        else top.lowest = Math.min(top.lowest, seen);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, top.lowest);
      if (top.lowest !== order.get(top.node)) continue;
      const group = open.splice(top.depth);
      for (const node of group) order.set(node, Number.POSITIVE_INFINITY);
      if (group.length > 1 || targets.includes(top.node)) cycles.push(group);
    }
  }
  return cycles;
}
