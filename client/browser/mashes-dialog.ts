import { css, html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit'
import { repeat } from 'lit/directives/repeat.js'
import { messageOf } from '../../lib/errors.ts'
import type { Dialog } from '../controls/dialog.ts'
import '../controls/dialog.ts'
import { controlStyles } from '../controls/styles.ts'
import { pickFiles } from '../plugins/sync/files.ts'
import {
  deleteMash,
  downloadMash,
  duplicateMash,
  listMashes,
  newMash,
  openMash,
  openMashFile,
  type MashEntry,
} from '../plugins/sync/mashes.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import { matching } from './items.ts'

const state = { state: true }
const mostRows = 100
const fewestToSearch = 8

/**
 * The user's mashes and unsaved edits, with the open one first.
 *
 * @event close - It is done with.
 */
export class MashesDialog extends EditorElement {
  static override properties: PropertyDeclarations = {
    entries: state,
    search: state,
    doomed: state,
    fault: state,
  }
  static override styles = [
    controlStyles,
    css`
      :host {
        display: contents;
      }
      ul {
        margin: 0;
        padding: 0;
        list-style: none;
      }
      li {
        display: flex;
        flex-wrap: wrap;
        align-items: center;
        gap: var(--pad-button-pix);
        padding: var(--pad-button-pix);
        border-radius: var(--border-item-radius-pix);
      }
      li + li {
        margin-top: var(--pad-item-pix);
      }
      .actions {
        display: flex;
        align-items: center;
        gap: var(--pad-button-pix);
        margin-inline-start: auto;
      }
      li[aria-current] {
        background: var(--mm-tint);
      }
      .name {
        display: grid;
        flex: 1 1 10em;
        justify-content: stretch;
        gap: 2px;
        padding-block: calc(var(--pad-button-pix) * 1.5);
        border-color: transparent;
        text-align: start;
      }
      .name > * {
        overflow: hidden;
        line-height: 1.3;
        text-overflow: ellipsis;
        white-space: nowrap;
      }
      input {
        flex: none;
      }
      p {
        margin: 0;
      }
      .warning {
        color: var(--mm-danger);
      }
    `,
  ]

  private entries: MashEntry[] = []
  private search = ''
  /** The key of the row whose deletion waits for a yes. */
  private doomed?: string
  private fault = ''

  protected override connected(): void {
    this.watch(this.editor.sync, () => this.editor.sync.state)
    void this.act(() => Promise.resolve())
  }

  private async act(task: () => Promise<void>, then: 'close' | 'stay' = 'stay'): Promise<void> {
    this.fault = ''
    try {
      await task()
      if (then === 'close') (this.renderRoot.querySelector('mm-dialog') as Dialog).open = false
      else this.entries = await listMashes(this.editor.sync.session)
    } catch (error) {
      this.fault = messageOf(error)
      this.editor.report(error)
    }
  }

  private async openFile(): Promise<void> {
    const [file] = await pickFiles({ accept: '.json,application/json' })
    if (file) await this.act(() => openMashFile(this.editor.sync.session, file), 'close')
  }

  /** Asking and answering each take away the button that had the focus. */
  private async setDoomed(key: string | undefined): Promise<void> {
    this.doomed = key
    await this.updateComplete
    const next = this.renderRoot.querySelector<EditorElement>(key ? '[name=cancel]' : '.name')
    await next?.updateComplete
    next?.focus()
  }

  /** The open mash has no entry. */
  private renderRow(key: string, name: string, entry?: MashEntry): TemplateResult {
    const { sync } = this.editor
    const { session } = sync
    const time =
      entry?.updated &&
      new Date(entry.updated).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })
    const unsaved = entry ? entry.draft : sync.state === 'unsaved' || sync.state === 'offline'
    const notes = [entry ? time : this.phrase('openNow'), unsaved && this.phrase('unsavedEdits')]
    const action = (phrase: string, task: () => Promise<void>): TemplateResult =>
      html`<mm-button name=${phrase} label="${this.phrase(phrase)}: ${name}" @click=${task}></mm-button>`
    const remove = async (): Promise<void> => {
      await this.act(() => deleteMash(session, entry))
      await this.setDoomed(undefined)
    }
    const actions =
      key === this.doomed
        ? html`<span class="warning">${this.phrase('deleteQuestion')}</span>
            <mm-button name="cancel" icon="" @click=${() => this.setDoomed(undefined)}></mm-button>
            <mm-button name="deleteMash" labelled primary @click=${remove}></mm-button>`
        : [
            action('duplicateMash', () => this.act(() => duplicateMash(session, entry))),
            action('downloadMash', () => this.act(() => downloadMash(session, entry))),
            entry?.draft || sync.can('remove') ? action('deleteMash', () => this.setDoomed(key)) : nothing,
          ]
    const open = (): Promise<void> =>
      this.act(() => (entry ? openMash(session, entry) : Promise.resolve()), 'close')
    return html`<li aria-current=${entry ? nothing : 'true'}>
      <button class="name" @click=${open}>
        <strong><bdi>${name}</bdi></strong
        ><span class="muted">${notes.filter(Boolean).join(' · ')}</span>
      </button>
      <div class="actions">${actions}</div>
    </li>`
  }

  protected override render(): TemplateResult {
    const { store, sync } = this.editor
    const untitled = this.phrase('untitled')
    // The saved version of the open mash has a row of its own only where the two differ.
    const others = this.entries
      .filter(
        ({ id, draft, revision }) =>
          draft ||
          id !== store.mash.id ||
          sync.state !== 'saved' ||
          revision !== sync.session.edits.current?.base,
      )
      .map((entry) => ({
        entry,
        key: entry.draft?.id ?? `saved ${entry.id}`,
        label: entry.label || untitled,
      }))
    const found = matching(others, this.search)
    return html`<mm-dialog
      open
      heading=${this.phrase('mashes')}
      @close=${() => this.dispatchEvent(new Event('close'))}
    >
      <input
        type="search"
        ?hidden=${others.length < fewestToSearch && !this.search}
        placeholder=${this.phrase('search')}
        aria-label=${this.phrase('search')}
        @input=${({ target }: Event) => (this.search = (target as HTMLInputElement).value)}
      />
      <p class="warning" role="alert" ?hidden=${!this.fault}>${this.fault}</p>
      <ul>
        ${this.renderRow('open', store.mash.label || untitled)}
        ${repeat(
          found.slice(0, mostRows),
          ({ key }) => key,
          ({ key, label, entry }) => this.renderRow(key, label, entry),
        )}
      </ul>
      <p class="muted" ?hidden=${found.length <= mostRows}>
        ${this.phrase('moreMashes', { count: found.length - mostRows })}
      </p>
      <mm-button slot="footer" name="openMashFile" labelled @click=${this.openFile}></mm-button>
      <mm-button
        slot="footer"
        name="newMash"
        labelled
        primary
        @click=${() => this.act(() => newMash(sync.session), 'close')}
      ></mm-button>
    </mm-dialog>`
  }
}

define('mm-mashes-dialog', MashesDialog)
