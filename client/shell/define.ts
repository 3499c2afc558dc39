/** Registers an element unless the name is taken, as it is when a page loads two copies of the editor. */
export function define(name: string, element: CustomElementConstructor): void {
  if (typeof customElements !== 'undefined' && !customElements.get(name)) customElements.define(name, element)
}
