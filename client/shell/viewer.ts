import { html, nothing, type TemplateResult } from 'lit'
import { frameCount, settleMash } from '../../lib/mash/settle.ts'
import { findResource } from '../../lib/mash/sources.ts'
import type { Mash, SettledMash } from '../../lib/mash/types.ts'
import type { MediaMasherPlayerElement } from '../media-masher-player.ts'
import { isRecord, requestJson } from '../plugins/request.ts'
import type { Locate } from '../state/editor.ts'
import { assetUrl } from './asset-url.ts'
import { Stage, type StageOptions } from './stage.ts'
import { styleMap } from './style-map.ts'

/** The working part of `<media-masher-player>`. */
export interface Viewer {
  stage: Stage
  /** Opens the element's `src`. */
  openSource(): void
  render(): unknown
}

function createHolder(): StageOptions['store'] {
  const listeners = new Set<() => void>()
  let mash = settleMash({}, () => undefined)
  return {
    get mash() {
      return mash
    },
    open(next: SettledMash) {
      mash = next
      listeners.forEach((listener) => listener())
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}

function resolve(path: string, base: string): string {
  return path.startsWith('@mashermedia/') ? assetUrl(path) : new URL(path, base).href
}

const locate: Locate = (media, type) => {
  const { endpoint, init } = findResource(media, type)?.request ?? {}
  return Promise.resolve(endpoint ? { url: resolve(endpoint, document.baseURI), init } : undefined)
}

async function fetchMash(src: string): Promise<Mash> {
  const url = resolve(src, document.baseURI)
  const isPath = (key: string): boolean => key === 'src' || key === 'endpoint'
  return JSON.parse(JSON.stringify((await requestJson(url)) ?? null), (key, value: unknown) =>
    isPath(key) && value && typeof value === 'string' ? resolve(value, url) : value,
  ) as Mash
}

function clock(seconds: number): string {
  return new Date(seconds * 1000)
    .toISOString()
    .slice(11, 19)
    .replace(/^00:0?/, '')
}

export function createViewer(element: MediaMasherPlayerElement): Viewer {
  const store = createHolder()
  const report = (error: unknown): void => element.report(error)
  const update = (): void => element.requestUpdate()
  let phrases: { url?: string; record?: unknown } = {}

  const stage: Stage = new Stage({
    store,
    locate,
    report,
    first: () => (element.src ? fetchMash(element.src) : Promise.resolve({})),
    rendered: () => element.isConnected && element.updateComplete,
    ready: () => element.emit('mm-ready'),
    started() {
      const sizes = new ResizeObserver(() =>
        stage.playback.resize(Math.round(element.clientWidth * devicePixelRatio)),
      )
      sizes.observe(element)
      const stops = [store.subscribe(update), stage.playback.subscribe(update), () => sizes.disconnect()]
      update()
      return () => stops.forEach((stop) => stop())
    },
  })

  function phrase(id: string): string {
    if (phrases.url !== element.phrases) {
      const asked: typeof phrases = (phrases = { url: element.phrases })
      if (asked.url)
        requestJson(assetUrl(asked.url)).then((record) => ((asked.record = record), update()), report)
    }
    const text = isRecord(phrases.record) && phrases.record[id]
    return typeof text === 'string' ? text : id
  }

  function renderControls(): TemplateResult {
    const { playback } = stage
    const scrub = (event: Event): Promise<void> =>
      playback.seek((event.target as HTMLInputElement).valueAsNumber).catch(report)
    return html`<div part="controls" class=${playback.playing ? 'playing' : ''}>
      <button
        aria-label=${phrase(playback.playing ? 'pause' : 'play')}
        @click=${() => (playback.playing ? playback.pause() : playback.play().catch(report))}
      >
        <svg viewBox="0 0 20 20" aria-hidden="true">
          <path d=${playback.playing ? 'M4 3h4v14H4zm8 0h4v14h-4z' : 'M5 2l13 8-13 8z'} />
        </svg>
      </button>
      <input
        type="range"
        aria-label=${phrase('playhead')}
        aria-valuetext=${clock(stage.currentTime)}
        max=${frameCount(store.mash)}
        .value=${String(playback.frame)}
        @input=${scrub}
      />
      <span>${clock(stage.currentTime)} / ${clock(stage.duration)}</span>
    </div>`
  }

  return {
    stage,
    openSource() {
      // The stage reports a failure.
      stage.load(element.src ? fetchMash(element.src) : {}).catch(() => {})
    },
    render() {
      const playback = stage.playback as Stage['playback'] | undefined
      if (!playback) return nothing
      const { width, height, color } = store.mash
      const volume = element.muted ? 0 : 1
      if (playback.loop !== element.loop) playback.loop = element.loop
      if (playback.volume !== volume) playback.volume = volume
      // A mash with no clips is never painted.
      const background = frameCount(store.mash) ? undefined : color
      return html`<div class="picture" style=${styleMap({ aspectRatio: width / height, background })}>
          ${playback.canvas}
        </div>
        ${element.controls ? renderControls() : nothing}`
    },
  }
}
