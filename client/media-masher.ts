import type { PropertyDeclarations } from 'lit'
import { messageOf } from '../lib/errors.ts'
import type { Mash, Media } from '../lib/mash/types.ts'
import type { ElementIconArgs, ElementPhraseArgs } from './plugins/element/types.ts'
import { createPluginLoader } from './plugins/loader.ts'
import { createOptions, defaultUrls } from './plugins/options.ts'
import type { FindArgs } from './plugins/sync/types.ts'
import type { MediaMasherOptions, Plugin } from './plugins/types.ts'
import { define } from './shell/define.ts'
import { frameStyles } from './shell/frame-styles.ts'
import { MashElement } from './shell/mash-element.ts'
import type { Session } from './shell/session.ts'
import type { Stage } from './shell/stage.ts'
import { targets } from './shell/targets.ts'
import { tierStyles } from './theme/calculated.ts'

export type { ApiOptions, EndpointRequest } from '../lib/api/options.ts'
export type { Mash, Media } from '../lib/mash/types.ts'
export type * from './plugins/apis/types.ts'
export type * from './plugins/element/types.ts'
export type { FindArgs, SyncPluginOptions } from './plugins/sync/types.ts'
export type {
  MediaMasherOptions,
  Plugin,
  PluginHost,
  PluginReplacement,
  SyncPlugin,
} from './plugins/types.ts'

/**
 * A video editor. Its four panels, their three rows and each row's three spans are all parts and slots, named like
 * `player`, `player-header` and `player-header-left`.
 *
 * @tagname media-masher
 * @fires mm-ready - The panels and the first frame show.
 * @fires mm-change - The mash has changed. `detail.mash` is a copy of it.
 * @fires mm-save - The user saves. Cancel it to do the saving yourself.
 * @fires mm-encode - The user exports. Cancel it to do the export yourself.
 * @fires mm-error - Something failed. `detail.message` says what, and `detail.error` is the cause.
 */
export class MediaMasherElement extends MashElement {
  /** @internal */
  static override styles = [tierStyles, frameStyles]
  /** @internal */
  static override properties: PropertyDeclarations = {
    apis: { noAccessor: true },
    icons: { noAccessor: true },
    phrases: { noAccessor: true },
    local: { noAccessor: true },
    options: { attribute: false, noAccessor: true },
  }

  private readonly settings = createOptions()
  private readonly plugins = createPluginLoader({
    element: this,
    options: this.settings,
    report: (error) => this.report(error),
  })
  private childWatcher?: MutationObserver
  private readonly unshownErrors: string[] = []
  private session?: Session

  /** Set them just after the import. An object that is assigned is merged in. */
  get options(): MediaMasherOptions {
    return this.settings
  }

  set options(given: { [Name in keyof MediaMasherOptions]?: Partial<MediaMasherOptions[Name]> }) {
    for (const [name, value] of Object.entries(given))
      Object.assign(this.settings[name as keyof MediaMasherOptions] ?? {}, value)
  }

  /** The URL of a list of `ApiOptions`. */
  get apis(): string {
    return this.settings.sync.apis ?? ''
  }

  set apis(url: string | null) {
    this.settings.sync.apis = url ?? undefined
  }

  /** The URL of a record of icons. */
  get icons(): string {
    return this.settings.element.icons
  }

  set icons(url: string | null) {
    this.settings.element.icons = url ?? defaultUrls.icons
    void this.session?.reword()
  }

  /** The URL of a record of phrases. */
  get phrases(): string {
    return this.settings.element.phrases
  }

  set phrases(url: string | null) {
    this.settings.element.phrases = url ?? defaultUrls.phrases
    void this.session?.reword()
  }

  /** Import, save and export in the browser, wherever no API offers to. A value names the user whose work it keeps. */
  get local(): boolean | string {
    return this.settings.sync.local ?? false
  }

  set local(local: boolean | string | null) {
    this.settings.sync.local = local === '' || (local ?? false)
  }

  /** The text for an id, or the id itself when there is none. */
  async phrase(args: ElementPhraseArgs): Promise<string> {
    return (await this.plugins.load('element')).phrase(args)
  }

  async icon(args: ElementIconArgs): Promise<SVGElement | undefined> {
    return (await this.plugins.load('element')).icon(args)
  }

  /** The mash that the APIs offer first, or an empty one. */
  async mash(): Promise<Mash> {
    return (await this.plugins.load('sync')).mash()
  }

  /** The media that the APIs offer. */
  async find(args?: FindArgs): Promise<Media[]> {
    return (await this.plugins.load('sync')).find(args)
  }

  /** A plugin by its name in `options.plugins`, made on first use. */
  plugin(name: string): Promise<object | undefined> {
    return this.plugins.load(name)
  }

  /** @internal */
  override connectedCallback(): void {
    super.connectedCallback()
    // This lets a page style the parts of an editor that sits inside another element's shadow root.
    if (!this.hasAttribute('exportparts')) this.setAttribute('exportparts', targets.join())
    this.childWatcher ??= new MutationObserver(() => this.requestUpdate())
    this.childWatcher.observe(this, { childList: true, subtree: true, attributeFilter: ['slot', 'id'] })
    this.requestUpdate()
  }

  /** @internal */
  override disconnectedCallback(): void {
    super.disconnectedCallback()
    this.childWatcher?.disconnect()
  }

  /** @internal */
  override report(error: unknown): void {
    if (this.session) this.session.notices.show(messageOf(error), true)
    else this.unshownErrors.push(messageOf(error))
    super.report(error)
    this.requestUpdate()
  }

  /** @internal */
  protected override async createStage(): Promise<Stage> {
    const { plugins } = this
    plugins.prefetch()
    const names = Object.keys(this.settings.plugins)
    const [{ createSession }, element, sync, all] = await Promise.all([
      import('./shell/session.ts'),
      plugins.load('element'),
      plugins.load('sync'),
      Promise.all(names.map((name) => plugins.load(name))),
    ])
    this.session = createSession(this, { element, sync, all: all.filter(Boolean) as Plugin[] })
    for (const message of this.unshownErrors.splice(0)) this.session.notices.show(message, true)
    return this.session.stage
  }

  /** @internal */
  protected override render(): unknown {
    for (const child of this.children)
      if (child.localName === 'slot' && !child.slot && targets.includes(child.id)) child.slot = child.id
    const slotted = [...this.children].map(({ slot }) => slot)
    return this.session ? this.session.render(slotted) : this.unshownErrors[0]
  }
}

define('media-masher', MediaMasherElement)

declare global {
  interface HTMLElementTagNameMap {
    'media-masher': MediaMasherElement
  }
}
