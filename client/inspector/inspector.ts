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
    this.untilRemoved(
      viewOf(this.editor).subscribe((request) => request === 'editClip' && void this.focusForm()),
    )
  }

  private async focusForm(): Promise<void> {
    await customElements.whenDefined('mm-clip-form')
    await this.updateComplete
    await this.renderRoot.querySelector<ClipForm>('mm-clip-form')?.focusField()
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
