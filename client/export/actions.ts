import { css, html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit'
import '../controls/button.ts'
import type { Stored } from '../plugins/sync/records.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'

/** The Save and Export buttons, each where its method exists, and whether the mash is saved. */
export class Actions extends EditorElement {
  static override properties: PropertyDeclarations = { exporting: { state: true }, progress: { state: true } }
  static override styles = css`
    :host {
      display: inline-flex;
      flex-wrap: wrap;
      align-items: center;
      justify-content: end;
      gap: var(--pad-chrome-pix);
    }
    span {
      display: inline-flex;
      align-items: center;
      gap: var(--pad-button-pix);
      padding-inline: var(--pad-button-pix);
      color: var(--mm-muted);
      white-space: nowrap;
    }
  `

  /** Undefined until the dialog is first opened. After that it stays, since an export goes on while it is closed. */
  private exporting?: boolean
  private progress?: number
  private left?: Stored<'render'>

  protected override connected(): void {
    const { sync } = this.editor
    this.watch(sync, () => [sync.state, sync.can('add'), sync.can('encode')])
    this.findRender().catch(this.editor.report)
  }

  /** Takes up an export that was under way, or not yet seen, when the page was last left. */
  private async findRender(): Promise<void> {
    const { session } = this.editor.sync
    await session.ready()
    const left = (await session.records.all('render')).find(({ editor }) => editor === session.slot)
    if (!left || !session.apiFor('encode')) return
    this.left = left
    await import('./dialog.ts')
    this.exporting ??= false
  }

  private openDialog(): void {
    this.editor.playback.pause()
    import('./dialog.ts').then(() => (this.exporting = true), this.editor.report)
  }

  private renderSave(): TemplateResult {
    const { sync } = this.editor
    const { state } = sync
    return html`<span
        data-state=${state}
        title=${state === 'offline' ? this.phrase('savedOffline') : nothing}
      >
        ${state === 'new' ? nothing : html`<mm-icon name=${state}></mm-icon>${this.phrase(state)}`}
      </span>
      <mm-button name="save" labelled @click=${() => sync.save()}></mm-button>`
  }

  private renderExport(): TemplateResult {
    const share = this.progress === undefined ? '' : ` ${Math.floor(this.progress * 100)}%`
    return html`<mm-button
        name="encode"
        .label=${this.phrase('encode') + share}
        labelled
        primary
        @click=${this.openDialog}
      ></mm-button>
      ${
        this.exporting === undefined
          ? nothing
          : html`<mm-export-dialog
              .open=${this.exporting}
              .left=${this.left}
              @close=${() => (this.exporting = false)}
              @progress=${({ detail }: CustomEvent<number | null>) => (this.progress = detail ?? undefined)}
            ></mm-export-dialog>`
      }`
  }

  protected override render(): unknown {
    const { sync } = this.editor
    return [sync.can('add') ? this.renderSave() : nothing, sync.can('encode') ? this.renderExport() : nothing]
  }
}

define('mm-actions', Actions)
