import { css, html, type TemplateResult } from 'lit'
import '../controls/button.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'

/** Opens and closes the theme editor, which loads on first use. */
export class ThemeLink extends EditorElement {
  static override styles = css`
    :host {
      display: flex;
    }
  `

  private open = false

  private async toggle(open: boolean): Promise<void> {
    await import('./theme-editor.ts').catch(this.editor.report)
    this.open = open
    this.requestUpdate()
    if (!open) this.renderRoot.querySelector<HTMLElement>('mm-button')?.focus()
  }

  protected override render(): TemplateResult {
    return html`<mm-button
        name="theme"
        .pressed=${this.open}
        @click=${() => this.toggle(!this.open)}
      ></mm-button>
      ${this.open ? html`<mm-theme-editor @close=${() => this.toggle(false)}></mm-theme-editor>` : ''}`
  }
}

define('mm-theme-link', ThemeLink)
