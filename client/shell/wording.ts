import type { MediaMasherElement } from '../media-masher.ts'
import type { ElementPlugin } from '../plugins/element/types.ts'
import { orShipped } from '../plugins/options.ts'
import type { Editor, Observable } from '../state/editor.ts'

/** How long the panels wait for their text before they show without it. */
const patience = 4000

export interface Wording extends Observable, Pick<Editor, 'phrase' | 'icon'> {
  /** Reads the phrases and icons afresh, and then tells the components. */
  refresh(): Promise<void>
}

/** Templates need an answer at once, while the element's own `phrase` and `icon` take their time. */
export function createWording(element: MediaMasherElement, plugin: ElementPlugin): Wording {
  const listeners = new Set<() => void>()
  const phrases = new Map<string, string>()
  const icons = new Map<string, SVGElement | null | undefined>()
  const notify = (): void => listeners.forEach((listener) => listener())

  function look<Value>(
    known: Map<string, Value>,
    method: 'phrase' | 'icon',
    id: string,
    meanwhile: Value,
  ): Value {
    if (known.has(id)) return known.get(id) as Value
    known.set(id, meanwhile)
    const same = (a: unknown, b: unknown): boolean =>
      a === b || (a instanceof Node && a.isEqualNode(b as Node))
    const settle = (value: unknown): void => {
      if (same(value, known.get(id))) return
      known.set(id, value as Value)
      notify()
    }
    const fail = (error: unknown): void => element.report(error)
    const args = { id, [orShipped]: true }
    try {
      const soon = plugin[method](args)
      if (soon instanceof Promise) soon.catch(() => {})
      else known.set(id, soon as Value)
    } catch {
      // The call below fails in the same way, and reports it.
    }
    element[method](args).then(settle, fail)
    return known.get(id) as Value
  }

  return {
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
    phrase: (id, values = {}) =>
      String(look(phrases, 'phrase', id, id)).replace(/\{(\w+)\}/g, (whole, name: string) =>
        Object.hasOwn(values, name) ? String(values[name]) : whole,
      ),
    icon: (id) => look(icons, 'icon', id, null),
    async refresh() {
      const first = { id: 'play', [orShipped]: true }
      let timer: ReturnType<typeof setTimeout> | undefined
      await Promise.race([
        Promise.allSettled([element.phrase(first), element.icon(first)]),
        new Promise((resolve) => (timer = setTimeout(resolve, patience))),
      ])
      clearTimeout(timer)
      phrases.clear()
      icons.clear()
      notify()
    },
  }
}
