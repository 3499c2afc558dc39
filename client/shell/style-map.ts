import { noChange, type AttributePart } from 'lit'
import { directive, Directive } from 'lit/directive.js'

type Styles = Record<string, string | number | undefined | null>

class StyleMap extends Directive {
  private shown: Styles = {}

  render(_styles: Styles): typeof noChange {
    return noChange
  }

  override update({ element }: AttributePart, [styles]: [Styles]): typeof noChange {
    for (const name in { ...this.shown, ...styles }) {
      if (styles[name] === this.shown[name]) continue
      const property = name.includes('-') ? name : name.replace(/[A-Z]/g, '-$&').toLowerCase()
      element.style.setProperty(property, String(styles[name] ?? ''))
    }
    this.shown = { ...styles }
    return noChange
  }
}

/** Like Lit's, whose first render writes a `style` attribute that a strict Content-Security-Policy refuses. */
export const styleMap = directive(StyleMap)
