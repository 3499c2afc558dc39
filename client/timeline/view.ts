import type { Editor } from '../state/editor.ts'

export const tools = ['select', 'blade', 'ripple', 'roll', 'slip'] as const

export type Tool = (typeof tools)[number]

export type ViewRequest =
  | 'zoomIn'
  | 'zoomOut'
  | 'zoomToFit'
  | 'revealSelection'
  | 'focus'
  | 'clipMenu'
  | 'showKeys'
  | 'editClip'
  | 'showEffects'
  | 'showTransition'

/** How an editor's timeline is being used. Its toolbar, its tracks and the keys meet here. */
export class View {
  tool: Tool = 'select'
  snapping = true
  /** From 0, with the whole mash in sight and more, to 1. */
  zoom = 0
  /** What was typed while keys are held for a text box that is on its way. Undefined at other times. */
  typed?: string
  #holds = 0
  readonly #listeners = new Set<(request?: ViewRequest) => void>()

  subscribe(listener: (request?: ViewRequest) => void): () => void {
    this.#listeners.add(listener)
    return () => void this.#listeners.delete(listener)
  }

  set(change: Partial<Pick<View, 'tool' | 'snapping' | 'zoom'>>): void {
    Object.assign(this, change)
    for (const listener of this.#listeners) listener()
  }

  /** Keys are kept in `typed`, and run no commands, until `work` ends. */
  holdKeys<Result>(work: Promise<Result>): Promise<Result> {
    this.#holds++
    this.typed ??= ''
    return work.finally(() => {
      if (!--this.#holds) this.typed = undefined
    })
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
