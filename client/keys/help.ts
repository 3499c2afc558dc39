import { css, html, type TemplateResult } from 'lit'
import '../controls/dialog.ts'
import { controlStyles } from '../controls/styles.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import { bindings, spelled } from './bindings.ts'

/** The list of keys. It opens when it joins the page, and leaves when it is closed. */
export class KeysHelp extends EditorElement {
  static override styles = [
    controlStyles,
    css`
      .groups {
        columns: 21em;
        column-gap: 2.5em;
      }
      section {
        padding-bottom: 1.2em;
        break-inside: avoid;
      }
      h3 {
        padding-bottom: 0.3em;
        border-bottom: 1px solid var(--mm-line);
      }
      dl {
        display: grid;
        gap: 3px;
        margin: 0.5em 0 0;
      }
      dl > div {
        display: flex;
        align-items: center;
        gap: 1em;
      }
      dd {
        display: flex;
        flex: 1;
        flex-wrap: wrap;
        justify-content: end;
        gap: 4px;
        margin: 0;
      }
      kbd {
        min-width: 1.7em;
        padding: 0 0.4em;
        border: 1px solid var(--mm-line);
        border-bottom-width: 2px;
        border-radius: var(--border-button-radius-pix);
        font: inherit;
        font-size: 0.9em;
        text-align: center;
      }
      p {
        margin: 0.5em 0 0;
      }
    `,
  ]

  private renderGroup([group, keys]: [string, Record<string, string>]): TemplateResult {
    return html`<section>
      <h3>${this.phrase(group)}</h3>
      <dl>
        ${Object.entries(keys).map(
          ([command, chords]) =>
            html`<div>
              <dt>${this.phrase(command)}</dt>
              <dd>${chords.split(' ', 2).map((chord) => html`<kbd dir="ltr">${spelled(chord)}</kbd>`)}</dd>
            </div>`,
        )}
      </dl>
    </section>`
  }

  protected override render(): TemplateResult {
    return html`<mm-dialog open heading=${this.phrase('showKeys')} @close=${() => this.remove()}>
      <div class="groups" tabindex="0" role="group" aria-label=${this.phrase('showKeys')}>
        ${Object.entries(bindings).map((group) => this.renderGroup(group))}
        <section>
          <h3>${this.phrase('keysPointer')}</h3>
          <p>${this.phrase('pointerHelp')}</p>
        </section>
      </div>
    </mm-dialog>`
  }
}

define('mm-keys-help', KeysHelp)

export function showKeys(element: HTMLElement): void {
  const root = element.shadowRoot ?? element
  if (!root.querySelector('mm-keys-help')) root.append(document.createElement('mm-keys-help'))
}
