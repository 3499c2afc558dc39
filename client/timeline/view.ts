import type { Editor } from '../state/editor.ts'

export const tools = ['select', 'blade', 'ripple', 'roll', 'slip'] as const

export type Tool = (typeof tools)[number]

export type ViewRequest =
  'zoomIn' | 'zoomOut' | 'zoomToFit' | 'revealSelection' | 'focus' | 'clipMenu' | 'showKeys' | 'editClip'

/** How an editor's timeline is being used. Its toolbar, its tracks and the keys meet here. */
export class View {
  tool: Tool = 'select'
  snapping = true
  /** From 0, with the whole mash in sight and more, to 1. */
  zoom = 0
  readonly #listeners = new Set<(request?: ViewRequest) => void>()

  subscribe(listener: (request?: ViewRequest) => void): () => void {
    this.#listeners.add(listener)
    return () => void this.#listeners.delete(listener)
  }

  set(change: Partial<Pick<View, 'tool' | 'snapping' | 'zoom'>>): void {
    Object.assign(this, change)
    for (const listener of this.#listeners) listener()
  }

  request(request: ViewRequest): void {
    for (const listener of this.#listeners) listener(request)
  }
}

const views = new WeakMap<object, View>()

export function viewOf({ store }: Editor): View {
  const view = views.get(store) ?? new View()
  views.set(store, view)
  return view
}
