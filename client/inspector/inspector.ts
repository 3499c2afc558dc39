import { html } from 'lit'
import { define } from '../shell/define.ts'
import { Panel, type PanelRows } from '../shell/panel.ts'
import '../theme/theme-link.ts'
import { viewOf } from '../timeline/view.ts'
import type { ClipForm } from './clip/clip-form.ts'
import './mash-form.ts'

/** Edits the selected clips, or the mash when there are none. The forms for clips load on first use. */
export class Inspector extends Panel {
  protected readonly name = 'inspector'

  protected override connected(): void {
    this.watch(this.editor.store, () => this.editor.store.selection.length)
    const { report } = this.editor
    const view = viewOf(this.editor)
    this.untilRemoved(
      view.subscribe((request) => {
        if (request === 'editClip') view.holdKeys(this.withForm((form) => form.focusField())).catch(report)
        if (request === 'showEffects' || request === 'showTransition')
          this.withForm((form) => form.reveal(request)).catch(report)
      }),
    )
  }

  private async withForm(act: (form: ClipForm) => Promise<void>): Promise<void> {
    if (!customElements.get('mm-clip-form')) await import('./clip/clip-form.ts')
    await this.updateComplete
    const form = this.renderRoot.querySelector<ClipForm>('mm-clip-form')
    if (form) await act(form)
  }

  protected rows(): PanelRows {
    const count = this.editor.store.selection.length
    if (count && !customElements.get('mm-clip-form')) import('./clip/clip-form.ts').catch(this.editor.report)
    const title = this.phrase(count > 1 ? 'clipCount' : count ? 'clip' : 'mash', { count })
    return {
      header: { left: html`<h2>${title}</h2>`, right: html`<mm-theme-link></mm-theme-link>` },
      content: { center: count ? html`<mm-clip-form></mm-clip-form>` : html`<mm-mash-form></mm-mash-form>` },
    }
  }
}

define('mm-inspector', Inspector)
