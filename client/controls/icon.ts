import { css, type PropertyDeclarations } from 'lit'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'

/** A decorative icon, `--height-icon` square. */
export class Icon extends EditorElement {
  static override properties: PropertyDeclarations = { name: {} }
  static override styles = css`
    :host {
      display: inline-flex;
      flex: none;
      width: var(--height-icon);
      height: var(--height-icon);
      pointer-events: none;
    }
    svg {
      width: 100%;
      height: 100%;
    }
    svg:not([fill]) {
      fill: currentColor;
    }
  `

  name = ''

  protected override connected(): void {
    this.ariaHidden = 'true'
  }

  protected override render(): unknown {
    return this.editor.icon(this.name)?.cloneNode(true)
  }
}

define('mm-icon', Icon)
