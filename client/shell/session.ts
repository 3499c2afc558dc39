import type { ContextEvent } from '@lit/context'
import { LitElement } from 'lit'
import { toRgba, toYuv } from '../../lib/mash/color.ts'
import { findMedia, parseSourceKey, sourceUses } from '../../lib/mash/sources.ts'
import type { Mash } from '../../lib/mash/types.ts'
import { attachKeys } from '../keys/keys.ts'
import type { MediaMasherElement } from '../media-masher.ts'
import type { ElementPlugin } from '../plugins/element/types.ts'
import type { Sync } from '../plugins/sync/types.ts'
import type { Plugin } from '../plugins/types.ts'
import { editorContext, type Editor } from '../state/editor.ts'
import { Store } from '../state/store.ts'
import { renderFrame } from './frame.ts'
import { Notices } from './notices.ts'
import { Stage } from './stage.ts'
import { createWording } from './wording.ts'

/** A running editor. */
export interface Session {
  stage: Stage
  notices: Notices
  /** Reads the phrases and icons again. */
  reword(): Promise<void>
  render(slotted: readonly string[]): unknown
}

export interface SessionPlugins {
  element: ElementPlugin
  sync: Sync
  all: Plugin[]
}

async function deeplyRendered(element: Element): Promise<void> {
  if (!(element instanceof LitElement) || !element.isConnected) return
  await element.updateComplete
  await Promise.all([...element.renderRoot.querySelectorAll('*')].map(deeplyRendered))
}

/** Keeps the page told of the mash: by `mm-change`, and by the switch that picks `--color-contrast`. */
function watchMash(element: MediaMasherElement, store: Store, loaded: () => boolean): void {
  let known: Mash | undefined
  store.subscribe(({ kind }) => {
    const [luma] = toYuv(toRgba(store.mash.color))
    element.toggleAttribute('data-light-mash', luma > 120)
    const mash = store.committed
    const changed = known ? mash !== known : kind !== 'open' || loaded()
    known = mash
    let copy: Mash | undefined
    if (changed)
      element.emit('mm-change', {
        get mash() {
          return (copy ??= structuredClone(mash))
        },
      })
  })
}

export function createSession(element: MediaMasherElement, plugins: SessionPlugins): Session {
  const { sync } = plugins
  const store = new Store()
  const notices = new Notices()
  const wording = createWording(element, plugins.element)
  const report = (error: unknown): void => element.report(error)
  let isWorded = false
  let isRunning = false
  const worded = wording.refresh().then(() => {
    isWorded = true
    element.requestUpdate()
  })

  const editor: Editor = {
    store,
    sync,
    wording,
    get sources() {
      return stage.sources
    },
    get playback() {
      return stage.playback
    },
    phrase: wording.phrase,
    icon: wording.icon,
    report,
    notify: (text) => notices.show(text, false),
    announce: (text) => notices.announce(text),
    emit: (type, detail) => element.emit(type, detail, true),
  }

  function connect(plugin: Plugin): unknown {
    try {
      return plugin.connect?.()
    } catch (error) {
      return report(error)
    }
  }

  const stage: Stage = new Stage({
    store,
    report: (error) => void (sync.session.library.excuses(error) || report(error)),
    async complete(mash) {
      const named = sourceUses(mash).flatMap(({ source }) => parseSourceKey(source).mediaId ?? [])
      const ids = named.filter((id) => !findMedia(mash, id))
      return ids.length ? (await import('./found-media.ts')).withFoundMedia(mash, ids, sync) : mash
    },
    locate: (media, type) => sync.locate(media, type),
    first: async () => (await Promise.all([element.mash(), worded]))[0],
    rendered: () => worded.then(() => deeplyRendered(element)),
    ready: () => element.emit('mm-ready'),
    started() {
      const stops = [sync.attach(editor), attachKeys(element, editor), ...plugins.all.map(connect)]
      isRunning = true
      element.requestUpdate()
      return () => {
        isRunning = false
        element.requestUpdate()
        for (const stop of stops) if (typeof stop === 'function') (stop as () => void)()
      }
    },
  })

  watchMash(element, store, () => stage.isLoaded)
  let warming: unknown
  const inUse = (): void => {
    // Only where the work is kept is it worth the download.
    if (sync.can('add')) warming ??= import('./warm.ts').then(({ warm }) => warm()).catch(() => {})
  }
  store.subscribe(({ committed }) => committed && inUse())
  for (const type of ['pointerdown', 'focusin']) element.addEventListener(type, inUse, true)
  element.addEventListener('context-request', (event) => {
    if (event.context !== editorContext) return
    event.stopPropagation()
    ;(event as ContextEvent<typeof editorContext>).callback(editor)
  })

  return {
    stage,
    notices,
    reword: wording.refresh,
    render: (slotted) => (isWorded && isRunning ? renderFrame(editor, slotted, notices) : undefined),
  }
}
