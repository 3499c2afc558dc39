import { noChange, type ElementPart } from 'lit'
import { AsyncDirective, directive } from 'lit/async-directive.js'

type Paint = (element: Element, signal: AbortSignal) => Promise<void>

class Painted extends AsyncDirective {
  private key?: string
  private work?: AbortController

  render(_key: string, _paint: Paint): typeof noChange {
    return noChange
  }

  override update({ element }: ElementPart, [key, paint]: [string, Paint]): typeof noChange {
    if (key === this.key) return noChange
    this.disconnected()
    this.key = key
    const { signal } = (this.work = new AbortController())
    // A file that cannot be read is shown as missing by its clip; a later render tries again.
    paint(element, signal).catch(() => {
      if (!signal.aborted) this.key = undefined
    })
    return noChange
  }

  protected override disconnected(): void {
    this.work?.abort()
    this.key = undefined
  }
}

/** Paints an element whenever `key` changes. The old picture stays until the new one is ready, so nothing blinks. */
export const painted = directive(Painted)
