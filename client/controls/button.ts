import { css, html, LitElement, nothing, type PropertyDeclarations, type TemplateResult } from 'lit'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import './icon.ts'
import { controlStyles } from './styles.ts'

const flag = { type: Boolean }

/** A button named by a phrase. It shows its icon, and its text too when it is `labelled` or has no icon. */
export class Button extends EditorElement {
  static override shadowRootOptions = { ...LitElement.shadowRootOptions, delegatesFocus: true }
  static override properties: PropertyDeclarations = {
    name: {},
    icon: {},
    label: {},
    keys: {},
    labelled: flag,
    primary: flag,
    disabled: { ...flag, reflect: true },
    pressed: { attribute: false },
  }
  static override styles = [
    controlStyles,
    css`
      :host {
        display: inline-flex;
        flex: none;
      }
      button {
        flex: 1;
        white-space: nowrap;
      }
      mm-icon + span {
        display: var(--mm-button-label, inline);
      }
      .bare {
        padding: var(--pad-button-pix);
        border-color: transparent;
      }
      .bare:disabled {
        background: none;
      }
      @media (pointer: coarse) {
        button {
          min-width: 34px;
          min-height: 34px;
        }
      }
    `,
  ]

  /** The id of its phrase and of its icon, unless `label` or `icon` says otherwise. */
  name = ''
  icon?: string
  label?: string
  /** A shortcut, for the tooltip. */
  keys?: string
  labelled = false
  primary = false
  disabled = false
  /** Makes it a toggle. */
  pressed?: boolean

  constructor() {
    super()
    // A click on a disabled button's icon, or a call of `click()`, would still reach this host's listeners.
    this.addEventListener('click', (event) => this.disabled && event.stopImmediatePropagation(), true)
  }

  protected override render(): TemplateResult {
    const label = this.label ?? this.phrase(this.name)
    const icon = this.icon ?? this.name
    const hasIcon = icon && this.editor.icon(icon) !== undefined
    const bare = hasIcon && !this.labelled
    return html`<button
      type="button"
      class="${bare ? 'bare' : ''} ${this.primary ? 'primary' : ''}"
      title=${this.keys ? `${label} (${this.keys})` : bare ? label : nothing}
      aria-label=${label}
      aria-pressed=${this.pressed ?? nothing}
      ?disabled=${this.disabled}
    >
      ${hasIcon ? html`<mm-icon name=${icon}></mm-icon>` : nothing}${bare ? nothing : html`<span>${label}</span>`}
    </button>`
  }
}

define('mm-button', Button)
