import { html, nothing, type PropertyDeclarations, type PropertyValues, type TemplateResult } from 'lit'
import { repeat } from 'lit/directives/repeat.js'
import { declaredFacts } from '../../lib/mash/sources.ts'
import '../controls/icon.ts'
import { controlStyles } from '../controls/styles.ts'
import { clock } from '../export/format.ts'
import type { Found } from '../plugins/sync/library.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import { styleMap } from '../shell/style-map.ts'
import { attachDragSource } from '../state/drag.ts'
import { gridStyles } from './grid-styles.ts'
import type { Entry } from './items.ts'
import { Previews } from './previews.ts'

const spareRows = 2
const commands: Record<string, string> = { Enter: 'add', F2: 'rename', Delete: 'remove', Backspace: 'remove' }

/**
 * A list of items, of which only the rows in view are in the page.
 *
 * @event choose - The user chose the entry whose key is the detail.
 * @event add, rename, remove - The user asks for that, of the chosen entry.
 */
export class ItemGrid extends EditorElement {
  static override properties: PropertyDeclarations = {
    entries: { attribute: false },
    chosenKey: { attribute: false },
    label: { attribute: false },
  }
  static override styles = [controlStyles, gridStyles]

  entries: Entry[] = []
  chosenKey?: string
  label = ''
  private view = { columns: 1, rowHeight: 80, firstRow: 0, rows: 1 }
  private previews!: Previews

  private get list(): HTMLElement {
    return this.renderRoot.querySelector('[role=listbox]') as HTMLElement
  }

  protected override connected(): void {
    const { editor } = this
    const previews = (this.previews = new Previews(editor))
    const observer = new ResizeObserver(() => this.measure())
    this.watch(editor.sync, () => editor.sync.transfers)
    this.untilRemoved(() => observer.disconnect())
    this.untilRemoved(() => previews.dispose())
    void this.updateComplete.then(() => {
      if (!this.isConnected) return
      for (const element of [this.list, this.list.firstElementChild]) if (element) observer.observe(element)
      this.untilRemoved(
        attachDragSource(this.list, editor, (event) => {
          const { entry, element } = this.entryAt(event)
          return entry && element ? { item: entry.item, element } : undefined
        }),
      )
    })
  }

  private measure(): void {
    const { list } = this
    const rowHeight = Math.max(1, parseFloat(getComputedStyle(list.firstElementChild as Element).height) || 0)
    const view = {
      columns: getComputedStyle(list.lastElementChild as Element).gridTemplateColumns.split(' ').length,
      rowHeight,
      firstRow: Math.max(0, Math.floor(list.scrollTop / rowHeight) - spareRows),
      rows: Math.ceil(list.clientHeight / rowHeight) + 2 * spareRows,
    }
    if (JSON.stringify(view) === JSON.stringify(this.view)) return
    this.view = view
    this.requestUpdate()
  }

  protected override updated(changed: PropertyValues<this>): void {
    const before = changed.get('entries')
    if (before && before[0]?.key !== this.entries[0]?.key) this.list.scrollTop = 0
    const shown = [...this.list.querySelectorAll<HTMLElement>('.item')].flatMap((element) => {
      const entry = this.entries[Number(element.dataset.index)]
      return entry ? [[element.querySelector('canvas') as HTMLCanvasElement, entry] as const] : []
    })
    this.previews.show(new Map(shown))
  }

  private entryAt({ target }: Event): { entry?: Entry; element: HTMLElement | null } {
    const element = (target as Element).closest<HTMLElement>('.item')
    return { element, entry: element ? this.entries[Number(element.dataset.index)] : undefined }
  }

  private tell(type: string, detail?: string): void {
    this.dispatchEvent(new CustomEvent(type, { detail }))
  }

  private pointed(event: MouseEvent): void {
    const { entry } = this.entryAt(event)
    if (!entry) return
    this.tell('choose', entry.key)
    const onAdd = (event.target as Element).closest('.add') !== null
    if (event.type === 'dblclick' ? !onAdd : event.type === 'click' && onAdd && event.detail < 2)
      this.tell('add')
  }

  private hovered(event: Event): void {
    this.previews.animate(this.entryAt(event).element?.querySelector('canvas'))
  }

  private choose(wanted: number): void {
    const { list, view } = this
    const index = Math.max(0, Math.min(wanted, this.entries.length - 1))
    const top = Math.floor(index / view.columns) * view.rowHeight
    const lowest = top + view.rowHeight + parseFloat(getComputedStyle(list).paddingTop) - list.clientHeight
    list.scrollTop = Math.min(top, Math.max(list.scrollTop, lowest))
    this.measure()
    this.tell('choose', this.entries[index]?.key)
    this.previews.animate(list.querySelector<HTMLCanvasElement>(`[data-index='${index}'] canvas`))
  }

  private focused(): void {
    const { columns, rowHeight } = this.view
    if (this.chosenIndex < 0 && this.list.matches(':focus-visible'))
      this.choose(Math.round(this.list.scrollTop / rowHeight) * columns)
  }

  private get chosenIndex(): number {
    return this.entries.findIndex(({ key }) => key === this.chosenKey)
  }

  private pressed(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    const { columns, rows } = this.view
    const forward = getComputedStyle(this).direction === 'rtl' ? -1 : 1
    const page = columns * Math.max(1, rows - 2 * spareRows - 1)
    const steps: Record<string, number> = {
      ArrowRight: forward,
      ArrowLeft: -forward,
      ArrowDown: columns,
      ArrowUp: -columns,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    }
    const [step, command] = [steps[event.key], commands[event.key]]
    if (step) this.choose(this.chosenIndex + step)
    else if (command) this.tell(command)
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  private renderItem({ key, item, label, kind }: Entry, index: number): TemplateResult {
    const media: Found | undefined = item.kind === 'media' ? item.media : undefined
    const transfer = media && this.editor.sync.transfers.find((transfer) => transfer.media.id === media.id)
    const duration = declaredFacts(media)?.duration
    const percent = Math.floor((transfer?.progress ?? 0) * 100)
    const status = transfer && this.phrase(transfer.waiting ? 'uploadWaiting' : 'uploading', { percent })
    const badge = transfer
      ? transfer.waiting
        ? this.phrase('offline')
        : `${percent}%`
      : duration
        ? clock(duration)
        : media?.pending?.length && '…'
    return html`<div
      class="item"
      role="option"
      id="item-${index}"
      data-index=${index}
      title=${status ? `${label} (${status})` : label}
      aria-label=${status ? `${label} (${status})` : label}
      aria-description=${duration ? clock(duration) : nothing}
      aria-selected=${key === this.chosenKey}
      aria-posinset=${index + 1}
      aria-setsize=${this.entries.length}
    >
      <div class="preview">
        <canvas width="0" height="0"></canvas><mm-icon name=${kind}></mm-icon>
        ${badge ? html`<span class="badge" data-text=${badge}></span>` : nothing}
      </div>
      <div class="caption">
        <mm-icon name=${kind}></mm-icon><span class="label" dir="auto">${label}</span>
      </div>
      <span class="add" title=${this.phrase('addToTimeline')}><mm-icon name="addToTimeline"></mm-icon></span>
      ${transfer ? html`<div class="progress"><div style=${styleMap({ width: `${percent}%` })}></div></div>` : nothing}
    </div>`
  }

  protected override render(): TemplateResult {
    const { columns, rowHeight, rows } = this.view
    const allRows = Math.ceil(this.entries.length / columns)
    const firstRow = Math.max(0, Math.min(this.view.firstRow, allRows - rows))
    const first = firstRow * columns
    const shown = this.entries.slice(first, first + rows * columns)
    const { chosenIndex } = this
    const height = `calc(${allRows * rowHeight}px - var(--pad-content-pix))`
    return html`<div
      role="listbox"
      tabindex="0"
      aria-label=${this.label}
      aria-activedescendant=${shown[chosenIndex - first] ? `item-${chosenIndex}` : nothing}
      @scroll=${this.measure}
      @focus=${this.focused}
      @keydown=${this.pressed}
      @click=${this.pointed}
      @dblclick=${this.pointed}
      @pointerover=${this.hovered}
      @pointerleave=${this.hovered}
    >
      <div class="ruler"></div>
      <div class="grid" style=${styleMap({ height, paddingTop: `${firstRow * rowHeight}px` })}>
        ${repeat(
          shown,
          ({ key }) => key,
          (entry, index) => this.renderItem(entry, first + index),
        )}
      </div>
    </div>`
  }
}

define('mm-item-grid', ItemGrid)
