import { ContextEvent } from '@lit/context'
import { LitElement } from 'lit'
import { editorContext, type Editor, type Observable } from '../state/editor.ts'

function same(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return Object.is(a, b)
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]))
}

/** The base of every element inside an editor. */
export class EditorElement extends LitElement {
  /** Set before `connected` runs and before the first render. */
  editor!: Editor

  private cleanUps: (() => void)[] = []

  override connectedCallback(): void {
    this.dispatchEvent(new ContextEvent(editorContext, this, (editor) => (this.editor = editor)))
    super.connectedCallback()
    this.watch(this.editor.wording)
    this.connected()
    this.requestUpdate()
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback()
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp()
  }

  /** Runs each time that the element joins a page: the place for `watch` and `untilRemoved`. */
  protected connected(): void {}

  /** Renders again when `source` notifies, or only when what `select` gives changes (a list, item by item). */
  protected watch(source: Observable, select?: () => unknown): void {
    let last = select?.()
    this.untilRemoved(
      source.subscribe(() => {
        const next = select?.()
        if (!select || !same(last, next)) this.requestUpdate()
        last = next
      }),
    )
  }

  protected untilRemoved(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp)
  }

  protected phrase(id: string, values?: Record<string, string | number>): string {
    return this.editor.phrase(id, values)
  }
}
