import { css, html, type PropertyDeclarations, type TemplateResult } from 'lit'
import { clipsUsing } from '../../lib/edit/media.ts'
import { messageOf } from '../../lib/errors.ts'
import type { Media } from '../../lib/mash/types.ts'
import type { Dialog } from '../controls/dialog.ts'
import '../controls/dialog.ts'
import { controlStyles } from '../controls/styles.ts'
import { deleteMedia, renameMedia } from '../plugins/sync/managing.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'

/**
 * Asks for a file's new name, or whether to delete it.
 *
 * @event close - It is done with.
 */
export class MediaDialog extends EditorElement {
  static override properties: PropertyDeclarations = {
    action: { attribute: false },
    media: { attribute: false },
    fault: { state: true },
  }
  static override styles = [
    controlStyles,
    css`
      :host {
        display: contents;
      }
      p {
        margin: 0;
        overflow-wrap: anywhere;
      }
      .warning {
        color: var(--mm-danger);
      }
    `,
  ]

  action: 'rename' | 'remove' = 'rename'
  media!: Media
  private fault = ''

  private get dialog(): Dialog {
    return this.renderRoot.querySelector('mm-dialog') as Dialog
  }

  protected override firstUpdated(): void {
    void this.dialog.updateComplete.then(() => {
      const input = this.renderRoot.querySelector('input')
      input?.focus()
      input?.setSelectionRange(0, input.value.replace(/\.\w{2,5}$/, '').length)
    })
  }

  private close(): void {
    this.dialog.open = false
  }

  private async confirm(): Promise<void> {
    const { session } = this.editor.sync
    const input = this.renderRoot.querySelector('input')
    if (input && !input.reportValidity()) return
    try {
      await (input ? renameMedia(session, this.media, input.value.trim()) : deleteMedia(session, this.media))
      this.close()
    } catch (error) {
      this.fault = messageOf(error)
      this.editor.report(error)
    }
  }

  private pressed(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.isComposing) return
    event.preventDefault()
    void this.confirm()
  }

  protected override render(): TemplateResult {
    const name = this.media.label ?? this.media.id
    const count = clipsUsing(this.editor.store.committed, `id:${this.media.id}`).length
    const title = `${this.action}Media`
    const body =
      this.action === 'rename'
        ? html`<input
            required
            pattern=".*\\S.*"
            maxlength="200"
            dir="auto"
            aria-label=${this.phrase('newName')}
            .value=${name}
            @keydown=${this.pressed}
          />`
        : html`<p>${this.phrase('removeQuestion', { name })}</p>
            <p class="warning" ?hidden=${!count}>${this.phrase('removeInUse', { count })}</p>`
    return html`<mm-dialog
      small
      open
      heading=${this.phrase(title)}
      @close=${() => this.dispatchEvent(new Event('close'))}
    >
      ${body}
      <p class="warning" role="alert" ?hidden=${!this.fault}>${this.fault}</p>
      <mm-button slot="footer" name="cancel" icon="" @click=${this.close}></mm-button>
      <mm-button slot="footer" name=${title} labelled primary @click=${this.confirm}></mm-button>
    </mm-dialog>`
  }
}

define('mm-media-dialog', MediaDialog)
