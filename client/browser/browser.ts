import { css, html, nothing, type PropertyDeclarations, type PropertyValues } from 'lit'
import type { Media } from '../../lib/mash/types.ts'
import { define } from '../shell/define.ts'
import { Panel, type PanelRows } from '../shell/panel.ts'
import { entriesOf, filters, followsApi, matching, type Entry, type Filter } from './items.ts'

type Dialog = 'mashes' | 'rename' | 'remove'

const state = { state: true }

/** The media browser: what can go into a mash, and the way in for files and other mashes. */
export class Browser extends Panel {
  static override properties: PropertyDeclarations = {
    filter: state,
    search: state,
    apiId: state,
    found: state,
    chosenKey: state,
    dialog: state,
  }
  static override styles = [
    Panel.styles,
    css`
      [data-row='content'] > [data-span='center'] {
        padding: 0;
        overflow: hidden;
      }
      [data-row='header'] > [data-span='right'] {
        flex: 1 1 5em;
      }
      [data-row='header'] {
        container-type: inline-size;
      }
      .filters {
        display: flex;
        flex-wrap: wrap;
      }
      /* Where the name of the chosen filter would push another to a row of its own. */
      @container (width < 22em) {
        .filters {
          --mm-button-label: none;
        }
      }
      [type='search'] {
        width: 0;
        flex: 1 1 5em;
      }
      select {
        max-width: 14em;
        field-sizing: content;
        text-overflow: ellipsis;
      }
      .empty {
        display: grid;
        flex: 1;
        place-content: center;
        justify-items: center;
        gap: var(--pad-content-pix);
        margin: 0;
        padding: var(--pad-content-pix);
        text-align: center;
      }
      .invite {
        cursor: pointer;
      }
      .empty mm-icon {
        --height-icon: var(--size-base-str);
      }
      :host([dropping]) [data-row='content'] {
        outline: 2px dashed var(--mm-accent);
        outline-offset: -6px;
        background: var(--mm-tint);
      }
    `,
  ]

  protected readonly name = 'browser'
  private filter: Filter = 'showAll'
  private search = ''
  private apiId?: string
  /** Undefined until the first answer. */
  private found?: Media[]
  private chosenKey?: string
  private dialog?: Dialog
  private entries: Entry[] = []
  private finds = 0
  private hasDrafts = false
  /** What the dialog is about. It outlasts the item, which the dialog may delete. */
  private subject?: Media

  constructor() {
    super()
    for (const type of ['dragover', 'dragleave', 'drop'] as const) this.addEventListener(type, this.drag)
  }

  protected override connected(): void {
    const { sync, wording, store } = this.editor
    let { revision } = sync
    this.watch(sync, () => [sync.can('add'), sync.can('upload'), sync.session.apis])
    this.untilRemoved(
      sync.subscribe(() => {
        if (revision !== (revision = sync.revision)) this.find()
      }),
    )
    this.untilRemoved(wording.subscribe(() => this.requestUpdate('found', null)))
    this.untilRemoved(store.subscribe(({ kind }) => kind === 'open' && void this.lookForDrafts()))
    this.find()
    void this.lookForDrafts()
  }

  /** Where nothing can be saved, the list of mashes is still the way to unsaved edits. */
  private async lookForDrafts(): Promise<void> {
    const { session } = this.editor.sync
    await session.ready()
    this.hasDrafts = !session.can('add') && (await session.records.all('draft')).length > 0
    this.requestUpdate()
  }

  private find(): void {
    const { sync, report } = this.editor
    const number = ++this.finds
    sync.session
      .ready()
      .then(() => {
        const apiId = this.apiId ?? sync.session.library.finders()[0]?.id
        return sync.find(followsApi(this.filter) ? { apiId } : {})
      })
      .then((found) => {
        if (number === this.finds) this.found = found
      }, report)
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (this.hasUpdated && (changed.has('filter') || changed.has('apiId'))) this.find()
    if (!['filter', 'found', 'search'].some((name) => changed.has(name))) return
    this.entries = matching(
      entriesOf(this.filter, this.found ?? [], (id) => this.phrase(id)),
      this.search,
    )
    if (this.entries.length) import('./grid.ts').catch(this.editor.report)
  }

  private get chosen(): Entry | undefined {
    return this.entries.find(({ key }) => key === this.chosenKey)
  }

  private get chosenMedia(): Media | undefined {
    const item = this.chosen?.item
    return item?.kind === 'media' ? item.media : undefined
  }

  private drag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files') || !this.editor.sync.can('upload')) return
    event.preventDefault()
    this.toggleAttribute('dropping', event.type === 'dragover')
    if (event.type === 'drop') this.take(event.dataTransfer.files)
  }

  private take(files: Iterable<File>): void {
    void this.editor.sync.importFiles(files)
    this.filter = 'showAll'
    this.search = ''
    this.apiId = undefined
  }

  private pick(): void {
    this.renderRoot.querySelector<HTMLElement>('[type=file]')?.click()
  }

  private picked({ target }: Event): void {
    const input = target as HTMLInputElement
    this.take(input.files ?? [])
    input.value = ''
  }

  private add(): void {
    const { editor, chosen } = this
    if (chosen)
      import('../state/add-item.ts').then(({ addItem }) => addItem(editor, chosen.item), editor.report)
  }

  private allows(dialog: Dialog): boolean {
    return dialog === 'mashes' || this.editor.sync.session.library.allows(dialog, this.chosenMedia?.id ?? '')
  }

  private open(dialog: Dialog): void {
    if (!this.allows(dialog)) return
    this.subject = this.chosenMedia
    const loading = dialog === 'mashes' ? import('./mashes-dialog.ts') : import('./media-dialog.ts')
    loading.then(() => (this.dialog = dialog), this.editor.report)
  }

  protected rows(): PanelRows {
    const { sync } = this.editor
    const concerns = (method: 'rename' | 'remove'): boolean =>
      !this.entries.length ||
      this.entries.some(
        ({ item }) => item.kind === 'media' && sync.session.library.allows(method, item.media.id),
      )
    const manage = (method: 'rename' | 'remove', name: string): unknown =>
      sync.can(method) &&
      concerns(method) &&
      html`<mm-button
        name=${name}
        ?disabled=${!this.allows(method)}
        @click=${() => this.open(method)}
      ></mm-button>`
    const present = (...templates: unknown[]): unknown[] => templates.map((template) => template || nothing)
    return {
      header: {
        left: html`<div class="filters" role="group" aria-label=${this.phrase('filterMedia')}>
          ${filters.map(
            (filter) =>
              html`<mm-button
                name=${filter}
                .pressed=${filter === this.filter}
                .labelled=${filter === this.filter}
                @click=${() => (this.filter = filter)}
              ></mm-button>`,
          )}
        </div>`,
        right: html`<input
          type="search"
          placeholder=${this.phrase('search')}
          aria-label=${this.phrase('search')}
          .value=${this.search}
          @input=${({ target }: Event) => (this.search = (target as HTMLInputElement).value)}
        />`,
      },
      content: { center: this.renderContent() },
      footer: {
        left: present(
          sync.can('upload') && html`<mm-button name="import" labelled @click=${this.pick}></mm-button>`,
          (sync.can('add') || this.hasDrafts) &&
            html`<mm-button name="mashes" labelled @click=${() => this.open('mashes')}></mm-button>`,
        ),
        right: present(
          this.renderApis(),
          manage('rename', 'renameMedia'),
          manage('remove', 'removeMedia'),
          this.entries.length &&
            html`<mm-button name="addToTimeline" ?disabled=${!this.chosen} @click=${this.add}></mm-button>`,
        ),
      },
    }
  }

  private renderApis(): unknown {
    const finders = this.editor.sync.session.library.finders()
    if (finders.length < 2 || !followsApi(this.filter)) return nothing
    const chosen = this.apiId ?? finders[0]?.id
    return html`<select
      aria-label=${this.phrase('mediaSource')}
      @change=${({ target }: Event) => (this.apiId = (target as HTMLSelectElement).value)}
    >
      ${finders.map(
        ({ id, label }) => html`<option value=${id} .selected=${id === chosen}>${label}</option>`,
      )}
    </select>`
  }

  private renderContent(): unknown {
    if (this.entries.length)
      return html`<mm-item-grid
        .entries=${this.entries}
        .chosenKey=${this.chosenKey}
        .label=${this.phrase(this.filter)}
        @choose=${({ detail }: CustomEvent<string>) => (this.chosenKey = detail)}
        @add=${this.add}
        @rename=${() => this.open('rename')}
        @remove=${() => this.open('remove')}
      ></mm-item-grid>`
    const invite = !this.search && this.editor.sync.can('upload')
    const text = this.search ? 'nothingFound' : invite ? 'dropFiles' : 'noMedia'
    return html`<p class="empty muted ${invite ? 'invite' : ''}" @click=${invite ? this.pick : nothing}>
      ${this.found && html`<mm-icon name=${invite ? 'import' : 'showAll'}></mm-icon>${this.phrase(text)}`}
    </p>`
  }

  protected override extras(): unknown {
    const close = (): void => (this.dialog = undefined)
    const picker = this.editor.sync.can('upload')
      ? html`<input type="file" multiple hidden @change=${this.picked} />`
      : nothing
    if (this.dialog === 'mashes') return [picker, html`<mm-mashes-dialog @close=${close}></mm-mashes-dialog>`]
    const media = this.dialog && this.subject
    return [
      picker,
      media &&
        html`<mm-media-dialog .action=${this.dialog} .media=${media} @close=${close}></mm-media-dialog>`,
    ]
  }
}

define('mm-browser', Browser)
