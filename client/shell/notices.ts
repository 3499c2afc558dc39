import { css, html, type TemplateResult } from 'lit'
import '../controls/button.ts'
import { controlStyles } from '../controls/styles.ts'
import { define } from './define.ts'
import { EditorElement } from './editor-element.ts'

interface Notice {
  text: string
  isError: boolean
}

const mostShown = 3
const noticeMilliseconds = 5000

/** Notices go by themselves. Errors stay until they are closed or pushed out. */
export class Notices extends EditorElement {
  static override styles = [
    controlStyles,
    css`
      :host {
        position: absolute;
        z-index: 9;
        inset: auto 0 calc(var(--pad-panel-pix) + 48px);
        pointer-events: none;
      }
      .notice {
        display: flex;
        align-items: center;
        gap: var(--pad-content-pix);
        width: fit-content;
        max-width: min(90%, 44em);
        margin: var(--pad-chrome-pix) auto 0;
        padding: var(--pad-chrome-pix);
        padding-inline-start: calc(var(--pad-content-pix) * 1.4);
        border: 1px solid var(--mm-line);
        border-inline-start: 4px solid var(--mm-accent);
        border-radius: var(--border-panel-radius-pix);
        background: var(--mm-back);
        box-shadow: 0 6px 24px #0005;
        overflow-wrap: anywhere;
      }
      .error {
        border-inline-start-color: var(--mm-danger);
      }
      mm-button,
      .error {
        pointer-events: auto;
      }
    `,
  ]

  private notices: Notice[] = []
  private announcement = ''

  show(text: string, isError: boolean): void {
    const notice = { text, isError }
    this.notices = [...this.notices.filter((other) => other.text !== text), notice].slice(-mostShown)
    this.requestUpdate()
    if (!isError) setTimeout(() => this.dismiss(notice), noticeMilliseconds)
  }

  announce(text: string): void {
    // A screen reader speaks only a change, so the same words twice must differ.
    this.announcement = text === this.announcement ? `${text}\u00a0` : text
    this.requestUpdate()
  }

  private dismiss(notice: Notice): void {
    this.notices = this.notices.filter((other) => other !== notice)
    this.requestUpdate()
  }

  private list(isError: boolean): TemplateResult[] {
    return this.notices
      .filter((notice) => notice.isError === isError)
      .map(
        (notice) =>
          html`<div class="notice ${isError ? 'error' : ''}">
            <span dir="auto">${notice.text}</span>
            <mm-button name="close" @click=${() => this.dismiss(notice)}></mm-button>
          </div>`,
      )
  }

  protected override render(): TemplateResult {
    return html`<div role="alert">${this.list(true)}</div>
      <div role="status">${this.list(false)}</div>
      <div class="visually-hidden" aria-live="polite">${this.announcement}</div>`
  }
}

define('mm-notices', Notices)
