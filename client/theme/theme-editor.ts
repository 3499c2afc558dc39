import { css, html, type TemplateResult } from 'lit'
import '../controls/button.ts'
import { controlStyles } from '../controls/styles.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import { copyText } from './clipboard.ts'
import { coreVariables } from './core.ts'
import { changedVariables, groups, rangeOf, setVariable, themeCss, valueOf } from './theme-model.ts'

/**
 * Changes the core variables on the `<media-masher>` as its controls move. It covers the inspector.
 *
 * @event close - The user is done with it.
 */
export class ThemeEditor extends EditorElement {
  static override styles = [
    controlStyles,
    css`
      :host {
        position: absolute;
        z-index: 5;
        inset: 0;
        display: flex;
        flex-direction: column;
        background: var(--back-chrome);
      }
      .bar {
        display: flex;
        align-items: center;
        justify-content: space-between;
        gap: var(--pad-chrome-pix);
        padding: var(--pad-chrome-pix);
      }
      h2 {
        padding-inline: var(--pad-button-pix);
      }
      .variables {
        flex: 1;
        padding: 0 10px 10px;
        overflow: auto;
        background: var(--back-content);
        color: var(--fore-content);
      }
      h3 {
        margin-top: 14px;
      }
      .variable {
        display: grid;
        grid-template-columns: minmax(0, 1fr) 5.5em;
        align-items: center;
        gap: 2px 8px;
        margin-top: 8px;
      }
      code {
        font:
          11px ui-monospace,
          monospace;
        overflow-wrap: anywhere;
      }
      code:has(~ [type='range']) {
        grid-column: 1 / -1;
      }
      .changed code {
        color: var(--mm-accent);
        font-weight: 700;
      }
      [type='checkbox'] {
        justify-self: end;
      }
    `,
  ]

  /** The `<media-masher>` that this sits in. */
  private get target(): HTMLElement {
    let node = this.getRootNode() as ShadowRoot
    while (node.host.localName !== 'media-masher') node = node.host.getRootNode() as ShadowRoot
    return node.host as HTMLElement
  }

  protected override connected(): void {
    this.onkeydown = (event) => {
      event.stopPropagation()
      if (event.key === 'Escape') this.close()
    }
  }

  protected override firstUpdated(): void {
    this.renderRoot.querySelector('input')?.focus()
  }

  private close(): void {
    this.dispatchEvent(new Event('close'))
  }

  private set(name: string, value: string | undefined): void {
    setVariable(this.target, name, value)
    this.requestUpdate()
  }

  private async copy(): Promise<void> {
    try {
      await copyText(themeCss(this.target), this.renderRoot)
      this.editor.notify(this.phrase('themeCopied'))
    } catch (error) {
      this.editor.report(error)
    }
  }

  private renderControls(name: string, value: string): TemplateResult {
    const typed = (event: Event): HTMLInputElement => event.target as HTMLInputElement
    if (name.endsWith('-boo'))
      return html`<input
        type="checkbox"
        aria-label=${name}
        .checked=${value !== '0'}
        @change=${(event: Event) => this.set(name, typed(event).checked ? '1' : '0')}
      />`
    const { min, max, step, unit, property } = rangeOf(name)
    const type = (event: Event): void => {
      const text = typed(event).value.trim()
      const whole = /^[\d.]+$/.test(text) ? text + unit : text
      if (!text || CSS.supports(property, whole)) this.set(name, whole || undefined)
      typed(event).value = valueOf(this.target, name)
    }
    return html`<input
        type="range"
        aria-label=${name}
        min=${min}
        max=${max}
        step=${step}
        .value=${String(parseFloat(value) || parseFloat(coreVariables[name as keyof typeof coreVariables]))}
        @input=${(event: Event) => this.set(name, typed(event).value + unit)}
      />
      <input dir="ltr" aria-label=${this.phrase('themeValue', { name })} .value=${value} @change=${type} />`
  }

  protected override render(): TemplateResult {
    const changed = changedVariables(this.target)
    const variable = (name: string): TemplateResult =>
      html`<div class="variable ${changed.includes(name) ? 'changed' : ''}">
        <code><bdi dir="ltr">${name}</bdi></code
        >${this.renderControls(name, valueOf(this.target, name))}
      </div>`
    return html`<div class="bar">
        <h2>${this.phrase('theme')}</h2>
        <mm-button name="close" @click=${this.close}></mm-button>
      </div>
      <div class="variables">
        ${groups.map(
          ({ phrase, names }) =>
            html`<h3>${this.phrase(phrase)}</h3>
              ${names.map(variable)}`,
        )}
      </div>
      <div class="bar">
        <mm-button
          name="themeReset"
          ?disabled=${!changed.length}
          @click=${() => changed.forEach((name) => this.set(name, undefined))}
        ></mm-button>
        <mm-button
          name="themeCopy"
          labelled
          primary
          ?disabled=${!changed.length}
          @click=${this.copy}
        ></mm-button>
      </div>`
  }
}

define('mm-theme-editor', ThemeEditor)
