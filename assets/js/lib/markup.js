/* Markup as plain lists, as epidash/web/ui/markup.py builds it. */

/** @typedef {[name: string, properties: Record<string, any>, ...children: any[]]} MarkupNode */
/** @typedef {MarkupNode | string | null} Markup */

/**
 * The outermost nodes that pass a test.
 * @param {Markup[]} nodes
 * @param {(name: string, properties: any) => boolean} test
 * @returns {MarkupNode[]}
 */
export function findNodes(nodes, test) {
  return nodes.flatMap((node) => {
    if (!Array.isArray(node)) return [];
    const [name, properties, ...children] = node;
    return test(name, properties) ? [node] : findNodes(children, test);
  });
}
