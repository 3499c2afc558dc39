import { css, html, type PropertyDeclarations, type TemplateResult } from 'lit'
import { readCaptions } from '../../lib/captions/read.ts'
import type { Dialog } from '../controls/dialog.ts'
import '../controls/dialog.ts'
import { controlStyles } from '../controls/styles.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'

const encodings = [
  ...[1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((page) => `windows-${page}`),
  ...[2, 5, 6, 7, 8, 15].map((part) => `iso-8859-${part}`),
  ...['koi8-r', 'koi8-u', 'macintosh', 'shift_jis', 'euc-jp', 'euc-kr', 'gb18030', 'big5'],
]

/** For each encoding in which the file can be read, its first lines that are more than ASCII. */
function samplesOf(bytes: ArrayBuffer, name: string, guess: string): Map<string, string[]> {
  const samples = new Map<string, string[]>()
  for (const encoding of new Set([guess, ...encodings]))
    try {
      const lines = readCaptions(bytes, name, { encoding }).cues.flatMap(({ text }) => text.split('\n'))
      samples.set(encoding, lines.filter((line) => /[^\0-\x7f]/.test(line)).slice(0, 4))
    } catch {
      // It is not offered.
    }
  return samples
}

/** Shows how a file of captions reads in each code page. */
export class EncodingDialog extends EditorElement {
  static override properties: PropertyDeclarations = { encoding: { state: true } }
  static override styles = [
    controlStyles,
    css`
      :host {
        display: contents;
      }
      p,
      blockquote {
        margin: 0;
        overflow-wrap: anywhere;
      }
      blockquote {
        padding: var(--pad-content-pix);
        border-radius: var(--border-item-radius-pix);
        background: var(--mm-tint);
        white-space: pre-line;
      }
    `,
  ]

  name = ''
  encoding = ''
  samples = new Map<string, string[]>()
  answer: (encoding?: string) => void = () => {}

  private close(encoding?: string): void {
    this.answer(encoding)
    ;(this.renderRoot.querySelector('mm-dialog') as Dialog).open = false
  }

  protected override connected(): void {
    this.untilRemoved(() => this.answer())
  }

  protected override render(): TemplateResult {
    const lines = this.samples.get(this.encoding)?.join('\n')
    return html`<mm-dialog small open heading=${this.phrase('importCaptions')} @close=${() => this.remove()}>
      <p>${this.phrase('encodingQuestion', { name: this.name })}</p>
      <select
        aria-label=${this.phrase('encoding')}
        @change=${({ target }: Event) => (this.encoding = (target as HTMLSelectElement).value)}
      >
        ${[...this.samples].map(
          ([encoding, [line = '']]) =>
            html`<option value=${encoding}>${encoding}: ${line.slice(0, 30)}</option>`,
        )}
      </select>
      <blockquote dir="auto" aria-live="polite">${lines}</blockquote>
      <mm-button slot="footer" name="cancel" icon="" @click=${() => this.close()}></mm-button>
      <mm-button
        slot="footer"
        name="import"
        labelled
        primary
        @click=${() => this.close(this.encoding)}
      ></mm-button>
    </mm-dialog>`
  }
}

define('mm-encoding-dialog', EncodingDialog)

/** Gives the encoding that the user chose, or undefined if they cancelled. */
export function askEncoding(
  host: Element,
  bytes: ArrayBuffer,
  name: string,
  guess: string,
): Promise<string | undefined> {
  return new Promise((answer) => {
    const samples = samplesOf(bytes, name, guess)
    const dialog = document.createElement('mm-encoding-dialog')
    ;(host.shadowRoot ?? host).append(Object.assign(dialog, { name, samples, encoding: guess, answer }))
  })
}
