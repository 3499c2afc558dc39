import { html, nothing, type PropertyDeclarations, type PropertyValues, type TemplateResult } from 'lit'
import type { OutputFormat } from '../../lib/api/outputs.ts'
import { messageOf } from '../../lib/errors.ts'
import { frameCount } from '../../lib/mash/settle.ts'
import { toSeconds } from '../../lib/mash/time.ts'
import '../controls/dialog.ts'
import { controlStyles } from '../controls/styles.ts'
import { RequestError } from '../plugins/request.ts'
import { fileName } from '../plugins/sync/files.ts'
import type { Stored } from '../plugins/sync/records.ts'
import { define } from '../shell/define.ts'
import { EditorElement } from '../shell/editor-element.ts'
import { dialogStyles } from './dialog-styles.ts'
import { renderForm } from './form.ts'
import { byteSize, clock } from './format.ts'
import { canPickTarget, captionsFile, exportInBrowser, pickTarget } from './in-browser.ts'
import type { Exported, ExportedFile, Job, Progress, Watch } from './job.ts'
import { collectRender, exportOnServer } from './on-server.ts'
import { initialSettings, offerFor, outputOf, type Offer, type Settings } from './settings.ts'

const state = { state: true }
/** After this long, a link is renewed before it is followed. */
const linkMilliseconds = 60_000

/**
 * Chooses outputs, follows the export and offers its files. The export goes on while the dialog is closed.
 *
 * @event close - The user closed it.
 * @event progress - The detail is the share that is done, or null when no export is under way.
 */
export class ExportDialog extends EditorElement {
  static override properties: PropertyDeclarations = {
    open: { type: Boolean },
    settings: state,
    progress: state,
    result: state,
    fault: state,
  }
  static override styles = [controlStyles, dialogStyles]

  open = false
  /** A render that an earlier visit left on the server. */
  left?: Stored<'render'>
  private settings: Settings[] = []
  private progress?: Progress
  private result?: Exported & { at: number; seen: boolean }
  private fault = ''
  private localFormats?: OutputFormat[]
  private toDisk = false
  private view: string | boolean = false
  private stop?: AbortController

  private get local(): boolean {
    return this.editor.sync.session.isLocal('encode')
  }

  private get offer(): Offer {
    return offerFor(this.editor.store.committed, this.local ? (this.localFormats ?? []) : undefined)
  }

  protected override connected(): void {
    // An element that is only being moved in the page is back by the next turn.
    this.untilRemoved(() =>
      setTimeout(() => {
        if (this.isConnected) return
        this.stop?.abort()
        this.clearResult()
      }),
    )
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (!this.hasUpdated) this.resume()
    if (changed.has('open') && this.open && (!this.progress || !this.settings.length))
      this.prepare().catch(this.editor.report)
    if (this.result && this.open) this.result.seen ||= !changed.has('open')
  }

  protected override updated(): void {
    const { progress, result } = this
    if (result && this.open) result.forget?.()
    const share = progress?.share ?? (result && !result.seen && !this.open ? 1 : null)
    this.dispatchEvent(new CustomEvent('progress', { detail: share }))
    const view = this.open && (progress ? 'progress' : result ? 'result' : this.settings.length > 0)
    // Each view takes away the button that had the focus.
    if (this.view !== (this.view = view) && view)
      requestAnimationFrame(() => this.renderRoot.querySelector<HTMLElement>('a, [data-main]')?.focus())
  }

  /** The user's choices stay from one export to the next, but the range and the moment follow the mash. */
  private async prepare(): Promise<void> {
    if (this.result?.seen) this.clearResult()
    else if (this.result) this.result.seen = true
    this.fault = ''
    if (this.local) this.localFormats ??= await (await import('./local/index.ts')).localFormats()
    const { offer } = this
    const first = this.newSettings()
    const { range, from, to, time } = first
    const kept = this.settings
      .filter(({ kind }) => offer[kind])
      .map((old) => ({ ...old, range, from, to, time }))
    this.settings = kept.length ? kept : [first]
  }

  private newSettings(taken: Settings[] = []): Settings {
    const { store, playback } = this.editor
    const mash = store.committed
    const time = toSeconds(Math.max(0, Math.min(playback.frame, frameCount(mash) - 1)), mash.fps)
    const kinds = taken.map(({ kind }) => kind)
    return initialSettings(mash, this.offer, time, kinds)
  }

  private clearResult(): void {
    for (const { url } of this.result?.files ?? []) if (url?.startsWith('blob:')) URL.revokeObjectURL(url)
    this.result = undefined
  }

  private close(): void {
    this.dispatchEvent(new Event('close'))
  }

  private async produce(job: Job): Promise<Exported> {
    const { sync, sources } = this.editor
    const api = sync.session.apiFor('encode')
    const [first] = job.outputs
    if (!first) return { files: [], warnings: [] }
    if (api) return exportOnServer(sync.session, api, job)
    const target = this.toDisk ? await pickTarget(fileName(job.mash.label, first.format ?? '')) : undefined
    return exportInBrowser(sources, job, target)
  }

  private async start(): Promise<void> {
    const { editor, settings } = this
    if (this.progress || !this.renderRoot.querySelector('form')?.reportValidity()) return
    const mash = editor.store.committed
    const outputs = settings.flatMap((one) => outputOf(one, mash) ?? [])
    const captions = settings.filter(({ kind }) => kind === 'captions')
    const wanted = !outputs.length || editor.emit('mm-encode', structuredClone({ mash, outputs }))
    const ours = wanted && editor.sync.session.apiFor('encode')?.support('encode') !== 'page'
    if (!ours && !captions.length) return this.close()
    await this.watchExport(async (watch) => {
      const exported = await this.produce({ mash, outputs: ours ? outputs : [], ...watch })
      return { ...exported, files: [...exported.files, ...captions.map((one) => captionsFile(mash, one))] }
    })
  }

  private resume(): void {
    const { left } = this
    const { session } = this.editor.sync
    const api = session.apiFor('encode')
    if (!left || !api) return
    void this.watchExport((watch) =>
      collectRender(session, api, left, watch).catch((error: unknown) => {
        // The server has cleared it away since, which is nothing to report.
        const gone = error instanceof RequestError && error.status === 404
        throw gone ? new DOMException(error.message, 'AbortError') : error
      }),
    )
  }

  private async watchExport(work: (watch: Watch) => Promise<Exported>): Promise<void> {
    const { editor } = this
    const { signal } = (this.stop = new AbortController())
    const onProgress = (progress: Progress): void => void (signal.aborted || (this.progress = progress))
    this.fault = ''
    onProgress({ stage: 'exportQueued', share: 0 })
    try {
      const exported = await work({ signal, onProgress })
      signal.throwIfAborted()
      this.result = { ...exported, at: Date.now(), seen: false }
      if (!this.open) editor.notify(this.phrase('exportDone'))
    } catch (error) {
      if (!signal.aborted && !(error instanceof DOMException && error.name === 'AbortError')) {
        this.fault = messageOf(error)
        editor.report(error)
      }
    }
    if (!signal.aborted) this.progress = undefined
  }

  private cancel(): void {
    this.stop?.abort()
    this.progress = undefined
  }

  private follow(event: Event, { refresh, name }: ExportedFile): void {
    if (!refresh || Date.now() - (this.result?.at ?? 0) < linkMilliseconds) return
    event.preventDefault()
    refresh().then(
      (href) => href && Object.assign(document.createElement('a'), { href, download: name }).click(),
      this.editor.report,
    )
  }

  private renderOutput(settings: Settings, index: number): TemplateResult {
    const title = this.phrase('outputNumber', { number: index + 1 })
    return html`<fieldset aria-label=${title}>
      <div class="row" ?hidden=${this.settings.length < 2}>
        <h3>${title}</h3>
        <mm-button
          name="removeOutput"
          @click=${() => (this.settings = this.settings.toSpliced(index, 1))}
        ></mm-button>
      </div>
      ${renderForm(settings, {
        mash: this.editor.store.committed,
        offer: this.offer,
        local: this.local,
        phrase: (id, values) => this.phrase(id, values),
        change: (change) => (this.settings = this.settings.with(index, { ...settings, ...change })),
      })}
    </fieldset>`
  }

  private renderSettings(): TemplateResult {
    const empty = !frameCount(this.editor.store.committed)
    const noVideo = this.localFormats && !this.offer.video
    const fault = empty ? this.phrase('exportEmpty') : this.fault
    const add = (): void => void (this.settings = [...this.settings, this.newSettings(this.settings)])
    return html`<form
        class=${this.settings.length > 1 ? 'several' : ''}
        @submit=${(event: Event) => event.preventDefault()}
      >
        <p class="warning" role="alert" ?hidden=${!fault}>${fault}</p>
        <p class="muted" ?hidden=${!noVideo}>${this.phrase('exportNoVideo')}</p>
        ${this.settings.map((settings, index) => this.renderOutput(settings, index))}
        <label class="toggle" ?hidden=${!this.local || !canPickTarget()}>
          <input type="checkbox" .checked=${this.toDisk} @change=${() => (this.toDisk = !this.toDisk)} />
          ${this.phrase('exportToDisk')}
        </label>
        <mm-button name="addOutput" labelled @click=${add}></mm-button>
      </form>
      <mm-button
        slot="footer"
        name="encode"
        data-main
        labelled
        primary
        ?disabled=${empty || !this.settings.length}
        @click=${this.start}
      ></mm-button>`
  }

  private renderProgress({ stage, share, secondsLeft }: Progress): TemplateResult {
    return html`<div class="outcome">
        <h3 aria-live="polite">${this.phrase(stage)}</h3>
        <progress aria-label=${this.phrase(stage)} value=${share}></progress>
        <div class="row muted">
          <span>${Math.floor(share * 100)}%</span>
          <span>${secondsLeft ? this.phrase('timeLeft', { time: clock(secondsLeft) }) : nothing}</span>
        </div>
      </div>
      <mm-button slot="footer" name="cancel" icon="" @click=${this.cancel}></mm-button>
      <mm-button slot="footer" name="keepEditing" data-main @click=${this.close}></mm-button>`
  }

  private renderResult({ files, warnings }: Exported): TemplateResult {
    return html`<div class="outcome">
        <h3 aria-live="polite"><mm-icon name="saved"></mm-icon>${this.phrase('exportDone')}</h3>
        ${files.map(
          (file) =>
            html`<div class="row file">
              <strong><bdi>${file.name}</bdi></strong>
              <bdi class="muted">${file.bytes === undefined ? nothing : byteSize(file.bytes)}</bdi>
              ${
                file.url
                  ? html`<a
                      href=${file.url}
                      download=${file.name}
                      aria-label="${this.phrase('download')} ${file.name}"
                      @click=${(event: Event) => this.follow(event, file)}
                    >
                      <mm-icon name="download"></mm-icon>${this.phrase('download')}
                    </a>`
                  : this.phrase('saved')
              }
            </div>`,
        )}
        ${warnings.map((warning) => html`<p class="muted note">${warning}</p>`)}
      </div>
      <mm-button slot="footer" name="exportAgain" @click=${this.clearResult}></mm-button>
      <mm-button slot="footer" name="keepEditing" data-main @click=${this.close}></mm-button>`
  }

  protected override render(): TemplateResult {
    const { progress, result } = this
    return html`<mm-dialog heading=${this.phrase('encode')} .open=${this.open} @close=${this.close}>
      ${progress ? this.renderProgress(progress) : result ? this.renderResult(result) : this.renderSettings()}
    </mm-dialog>`
  }
}

define('mm-export-dialog', ExportDialog)
