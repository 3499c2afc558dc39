import { frameCount } from '../../lib/mash/settle.ts'
import type { Playback, Sources } from '../state/editor.ts'
import type { Engine } from './engine.ts'
import type { MashHolder } from './sources.ts'

/** What the transport asks for and the engine keeps up to date. */
export interface Transport {
  frame: number
  playing: boolean
  rate: number
  loop: boolean
  volume: number
  waiting: boolean
  /** The most device pixels across that anyone sees. */
  shownWidth: number
  audio?: AudioContext
  readonly canvas: HTMLCanvasElement
  notify(): void
}

export function createPlayback(
  store: MashHolder,
  sources: Sources,
  report: (error: unknown) => void,
): Playback {
  const listeners = new Set<() => void>()
  const transport: Transport = {
    frame: 0,
    playing: false,
    rate: 1,
    loop: false,
    volume: 1,
    waiting: false,
    shownWidth: 640,
    canvas: document.createElement('canvas'),
    notify: () => listeners.forEach((listener) => listener()),
  }
  let loading: Promise<Engine> | undefined
  let engine: Engine | undefined
  let disposed = false
  let seen = store.mash

  const load = (): Promise<Engine> =>
    (loading ??= import('./engine.ts').then(
      ({ Engine }) => (engine = new Engine(transport, store, sources, report)),
    ))

  /** Brings the picture and sound into line. An empty mash needs no engine, just its colour behind the canvas. */
  async function update(interrupt: boolean): Promise<void> {
    if (disposed) return
    const done =
      engine?.update(interrupt) ?? (frameCount(store.mash) && load().then(() => engine?.update(interrupt)))
    if (!done) transport.canvas.style.background = `linear-gradient(${store.mash.color} 0 0) #000`
    if (interrupt) transport.notify()
    await done
  }

  const refresh = (interrupt = false): void => void update(interrupt).catch(report)
  const ends = [
    sources.subscribe(() => refresh()),
    store.subscribe(() => {
      const [before, { fps, id }] = [seen, (seen = store.mash)]
      if (before === seen) return
      // The playhead keeps its moment when the rate changes.
      const frame = Math.min(frameCount(seen), Math.round((transport.frame * fps) / before.fps))
      const interrupt = frame !== transport.frame || id !== before.id
      transport.frame = frame
      if (id !== before.id) transport.playing = false
      refresh(interrupt)
      if (seen.width !== before.width || seen.height !== before.height) transport.notify()
    }),
  ]
  refresh()

  return {
    canvas: transport.canvas,
    get aspect() {
      return store.mash.width / store.mash.height
    },
    get frame() {
      return transport.frame
    },
    get playing() {
      return transport.playing
    },
    get rate() {
      return transport.rate
    },
    get waiting() {
      return transport.waiting
    },
    get loop() {
      return transport.loop
    },
    set loop(loop) {
      transport.loop = loop
      refresh(true)
    },
    get volume() {
      return transport.volume
    },
    set volume(volume) {
      transport.volume = Math.min(1, Math.max(0, volume || 0))
      transport.notify()
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
    seek(frame) {
      transport.frame = Math.min(frameCount(store.mash), Math.max(0, Math.round(frame) || 0))
      return update(true)
    },
    async play(rate = 1) {
      const count = frameCount(store.mash)
      if (disposed || !count || !rate || (transport.playing && rate === transport.rate)) return
      if (rate > 0 && transport.frame >= count - 1) transport.frame = 0
      // Browsers let sound start only while the click or key that asked for it is being handled.
      transport.audio ??= new AudioContext({ sampleRate: 48000 })
      transport.audio.resume().catch(() => {})
      Object.assign(transport, { playing: true, rate })
      await update(true)
    },
    pause() {
      if (!transport.playing) return
      Object.assign(transport, { playing: false, rate: 1 })
      refresh(true)
    },
    resize(width) {
      if (width < 1 || width === transport.shownWidth) return
      transport.shownWidth = width
      refresh()
    },
    levels: () => engine?.levels() ?? [0, 0],
    snapshot: async () => (await load()).snapshot(),
    dispose() {
      if (disposed) return
      disposed = true
      transport.playing = false
      ends.forEach((end) => end())
      listeners.clear()
      void loading?.then((loaded) => loaded.dispose())
      void transport.audio?.close()
    },
  }
}
