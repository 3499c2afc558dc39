import { css, html, nothing, type TemplateResult } from 'lit'
import { controlStyles } from '../controls/styles.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import type { Point } from '../state/drag.ts'

export interface MenuEntry {
  label: string
  keys?: string
  /** Makes it a switch. */
  checked?: boolean
  run(): void
}

/** A menu at a point. It opens when it joins the page, and leaves when it is closed. */
export class Menu extends EditorElement {
  static override styles = [
    controlStyles,
    css`
      [role='menu'] {
        inset: auto;
        min-width: 14em;
        max-height: calc(100dvh - 8px);
        margin: 0;
        padding: 4px;
        border: 1px solid var(--mm-line);
        border-radius: var(--border-panel-radius-pix);
        background: var(--mm-back);
        color: var(--mm-fore);
        box-shadow: 0 6px 24px #0005;
      }
      button {
        display: flex;
        justify-content: start;
        width: 100%;
        border: 0;
        white-space: nowrap;
      }
      button:focus {
        background: var(--mm-hover);
      }
      .muted {
        margin-inline-start: auto;
        padding-inline-start: 2em;
      }
      hr {
        margin: 4px 0;
        border: 0;
        border-top: 1px solid var(--mm-line);
      }
    `,
  ]

  heading = ''
  groups: MenuEntry[][] = []
  point: Point = { clientX: 0, clientY: 0 }
  /** Called as it closes, unless the user has gone elsewhere. */
  returnFocus = (): void => {}

  private get items(): HTMLElement[] {
    return [...this.renderRoot.querySelectorAll('button')]
  }

  protected override connected(): void {
    const dismiss = (event: Event): void => {
      if (!this.matches(':hover') && !event.composedPath().includes(this)) this.remove()
    }
    addEventListener('pointerdown', dismiss, true)
    this.untilRemoved(() => removeEventListener('pointerdown', dismiss, true))
  }

  protected override firstUpdated(): void {
    const menu = this.renderRoot.querySelector('div') as HTMLElement
    if (!this.isConnected) return
    menu.showPopover()
    const { clientX, clientY } = this.point
    const { clientWidth, clientHeight } = document.documentElement
    menu.style.left = `${Math.max(4, Math.min(clientX, clientWidth - menu.offsetWidth - 4))}px`
    menu.style.top = `${Math.max(4, Math.min(clientY, Math.min(innerHeight, clientHeight) - menu.offsetHeight - 4))}px`
    this.items[0]?.focus()
  }

  private close(): void {
    this.remove()
    this.returnFocus()
  }

  private pressed(event: KeyboardEvent): void {
    event.stopPropagation()
    const { items } = this
    const index = items.indexOf(event.target as HTMLElement)
    const next = { ArrowDown: (index + 1) % items.length, ArrowUp: index - 1, Home: 0, End: -1 }[event.key]
    if (next !== undefined) items.at(next)?.focus()
    else if (event.key === 'Escape' || event.key === 'Tab') this.close()
    else return
    event.preventDefault()
  }

  private renderEntry(entry: MenuEntry): TemplateResult {
    const { label, keys, checked } = entry
    const choose = (): void => {
      this.close()
      entry.run()
    }
    return html`<button
      role=${checked === undefined ? 'menuitem' : 'menuitemcheckbox'}
      aria-checked=${checked ?? nothing}
      tabindex="-1"
      @click=${choose}
      @pointermove=${({ currentTarget }: Event) => (currentTarget as HTMLElement).focus()}
    >
      ${label}
      <span class="muted" aria-hidden="true"><bdi dir="ltr">${checked ? '✓' : keys}</bdi></span>
    </button>`
  }

  protected override render(): TemplateResult {
    return html`<div
      role="menu"
      popover="manual"
      aria-label=${this.heading}
      @keydown=${this.pressed}
      @contextmenu=${(event: Event) => event.preventDefault()}
    >
      ${this.groups
        .filter((group) => group.length)
        .map((group, index) => [
          index ? html`<hr />` : nothing,
          group.map((entry) => this.renderEntry(entry)),
        ])}
    </div>`
  }
}

define('mm-menu', Menu)
