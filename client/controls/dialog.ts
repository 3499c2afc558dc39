import { css, html, type PropertyDeclarations, type TemplateResult } from 'lit'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import './button.ts'
import { controlStyles } from './styles.ts'

/**
 * A modal dialog. Children with `slot="footer"` are its actions.
 *
 * @event close - The user closed it, or `open` became false.
 */
export class Dialog extends EditorElement {
  static override properties: PropertyDeclarations = { heading: {}, open: { type: Boolean } }
  static override styles = [
    controlStyles,
    css`
      :host {
        display: contents;
      }
      dialog {
        width: max(var(--size-dialog-width-rat) * 100vw, min(360px, 100vw));
        max-width: calc(100vw - 16px);
        min-height: calc(var(--size-dialog-height-rat) * 100vh);
        max-height: calc(100dvh - 32px);
        padding: 0;
        overflow: hidden;
        border: var(--border-panel-stroke-pix) solid var(--back-chrome);
        border-radius: var(--border-panel-radius-pix);
        background: var(--back-content);
        color: var(--fore-content);
        box-shadow: 0 16px 64px #0007;
      }
      :host([small]) dialog {
        width: calc(var(--size-base-str) * 13);
        min-height: 0;
      }
      dialog[open] {
        display: flex;
        flex-direction: column;
      }
      ::backdrop {
        background: #0008;
      }
      .bar {
        display: flex;
        flex-wrap: wrap;
        align-items: center;
        justify-content: end;
        gap: var(--pad-content-pix);
        padding: calc(var(--pad-chrome-pix) * 1.5) calc(var(--pad-content-pix) * 1.5);
        background: var(--back-chrome);
        color: var(--fore-chrome);
      }
      h2 {
        flex: 1;
        font-size: 1.15em;
      }
      .body {
        display: flex;
        flex: 1 1 auto;
        flex-direction: column;
        gap: var(--pad-control-pix);
        padding: calc(var(--pad-content-pix) * 1.5);
        overflow: auto;
      }
    `,
  ]

  heading = ''
  open = false

  private get dialog(): HTMLDialogElement | null {
    return this.renderRoot.querySelector('dialog')
  }

  protected override connected(): void {
    // A dialog that leaves the page stops being modal but stays open.
    this.untilRemoved(() => this.dialog?.close())
  }

  protected override updated(): void {
    if (!this.open) this.dialog?.close()
    else if (this.isConnected && !this.dialog?.open) this.dialog?.showModal()
  }

  private closed(): void {
    if (this.dialog?.open) return
    this.open = false
    this.dispatchEvent(new Event('close'))
  }

  protected override render(): TemplateResult {
    return html`<dialog
      aria-labelledby="heading"
      @close=${this.closed}
      @keydown=${(event: Event) => event.stopPropagation()}
    >
      <div class="bar">
        <h2 id="heading">${this.heading}</h2>
        <mm-button name="close" @click=${() => this.dialog?.close()}></mm-button>
      </div>
      <div class="body"><slot @slotchange=${() => this.requestUpdate()}></slot></div>
      <div class="bar" ?hidden=${!this.querySelector(':scope > [slot=footer]')}>
        <slot name="footer" @slotchange=${() => this.requestUpdate()}></slot>
      </div>
    </dialog>`
  }
}

define('mm-dialog', Dialog)
