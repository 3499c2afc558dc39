import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations } from 'lit'
import { frameCount } from '../../lib/mash/settle.ts'
import '../export/actions.ts'
import { define } from '../shell/define.ts'
import { Panel, type PanelRows } from '../shell/panel.ts'
import { dropTargets, type Item, type Point } from '../state/drag.ts'
import './readout.ts'
import './screen.ts'

/** The preview and its transport. What it takes to edit in the picture loads with the first clip. */
export class Player extends Panel {
  static override properties: PropertyDeclarations = { dropping: { state: true } }
  static override styles: CSSResultGroup = [
    Panel.styles,
    css`
      [part='player-content-center'] {
        overflow: clip;
      }
      [part^='player-footer-'] {
        gap: calc(var(--mm-pad) / 2);
      }
      [part='player-footer-left'] {
        direction: ltr;
      }
      mm-screen {
        flex: 1;
        --mm-screen-limit: var(--size-player-pix);
      }
      .dropping {
        outline: 2px dashed var(--mm-accent);
        outline-offset: 3px;
      }
      .volume {
        width: 3.6em;
      }
      /* A phone has buttons for the volume, and no room for this. */
      @media (pointer: coarse) and (width < 600px) {
        .volume,
        mm-meter {
          display: none;
        }
      }
      :host(:fullscreen) {
        border: 0;
        border-radius: 0;
      }
      :host(:fullscreen) mm-screen {
        --mm-screen-limit: initial;
      }
      :host(:fullscreen) [part='player-content-center'] {
        padding: 0;
        background: #000;
      }
      :host(:fullscreen) [part='player-header'] {
        display: none;
      }
      .position {
        flex: 1;
        direction: ltr;
      }
    `,
  ]

  protected readonly name = 'player'

  private dropping = false
  private volumeBeforeMute = 1

  constructor() {
    super()
    this.addEventListener('fullscreenchange', () => this.requestUpdate())
    this.addEventListener('dragover', this.onFileDrag)
    this.addEventListener('dragleave', this.onFileDrag)
    this.addEventListener('drop', this.onFileDrag)
  }

  private get isFullScreen(): boolean {
    return (this.getRootNode() as ShadowRoot).fullscreenElement === this
  }

  protected override connected(): void {
    const { editor } = this
    const { playback, store, sync } = editor
    this.watch(playback, () => [
      playback.playing,
      playback.loop,
      playback.volume,
      this.isFullScreen && playback.frame,
    ])
    this.watch(store, () => frameCount(store.mash))
    this.watch(sync, () => sync.can('add') || sync.can('encode'))

    const holds = ({ clientX: x, clientY: y }: Point): boolean => {
      const { left, right, top, bottom } = this.getBoundingClientRect()
      return x >= left && x < right && y >= top && y < bottom
    }
    const target = {
      over: (_item: Item, point: Point) => (this.dropping = holds(point)),
      drop: (item: Item, point: Point) => holds(point) && this.add([item]).catch(editor.report),
      leave: () => (this.dropping = false),
    }
    dropTargets(editor).add(target)
    this.untilRemoved(() => dropTargets(editor).delete(target))
  }

  protected rows(): PanelRows {
    const { playback, store, sync, report } = this.editor
    const count = frameCount(store.mash)
    if (count) import('./overlay.ts').catch(report)
    const button = (
      name: string,
      act: () => unknown,
      disabled = false,
      keys?: string,
      pressed?: boolean,
    ): unknown =>
      html`<mm-button
        name=${name}
        .keys=${keys}
        .pressed=${pressed}
        ?disabled=${disabled}
        @click=${act}
      ></mm-button>`
    const step = (frames: number) => () => {
      playback.pause()
      return playback.seek(playback.frame + frames)
    }
    const toggle = (): unknown => (playback.playing ? playback.pause() : playback.play().catch(report))
    const { isFullScreen } = this
    return {
      header: {
        left: html`<h2>${this.phrase('player')}</h2>`,
        right: (sync.can('add') || sync.can('encode')) && html`<mm-actions></mm-actions>`,
      },
      content: {
        center: html`<mm-screen class=${this.dropping ? 'dropping' : ''} .playback=${playback}>
          ${count && !isFullScreen ? html`<mm-overlay></mm-overlay>` : nothing}
        </mm-screen>`,
      },
      footer: {
        left: [
          button('previousFrame', step(-1), !count, '←'),
          button(playback.playing ? 'pause' : 'play', toggle, !count),
          button('nextFrame', step(1), !count, '→'),
          html`<mm-time></mm-time>`,
        ],
        center:
          isFullScreen &&
          this.slider('position', playback.frame, count, (frame) => void playback.seek(frame)),
        right: [
          button('loop', () => (playback.loop = !playback.loop), false, undefined, playback.loop),
          button(playback.volume ? 'muteSound' : 'unmuteSound', this.toggleMute),
          this.slider(
            'volume',
            Math.round(playback.volume * 100),
            100,
            (value) => (playback.volume = value / 100),
          ),
          html`<mm-meter></mm-meter>`,
          document.fullscreenEnabled
            ? button(isFullScreen ? 'exitFullScreen' : 'fullScreen', this.toggleFullScreen)
            : nothing,
        ],
      },
    }
  }

  private slider(name: string, value: number, max: number, set: (value: number) => unknown): unknown {
    return html`<input
      type="range"
      class=${name}
      aria-label=${this.phrase(name)}
      max=${max}
      .value=${String(value)}
      @input=${(event: Event) => set((event.target as HTMLInputElement).valueAsNumber)}
    />`
  }

  private toggleMute(): void {
    const { playback } = this.editor
    const { volume } = playback
    playback.volume = volume ? 0 : this.volumeBeforeMute
    this.volumeBeforeMute = volume || 1
  }

  private toggleFullScreen(): void {
    ;(this.isFullScreen ? document.exitFullscreen() : this.requestFullscreen()).catch(this.editor.report)
  }

  private onFileDrag(event: DragEvent): void {
    const { sync, report } = this.editor
    if (!event.dataTransfer?.types.includes('Files') || !sync.can('upload')) return
    event.preventDefault()
    this.dropping = event.type === 'dragover'
    if (event.type !== 'drop') return
    event.stopPropagation()
    sync
      .importFiles([...event.dataTransfer.files])
      .then((imported) => this.add(imported.map((media) => ({ kind: 'media', media }))))
      .catch(report)
  }

  private async add(items: Item[]): Promise<void> {
    const { addInTurn } = await import('./add-in-turn.ts')
    await addInTurn(this.editor, items)
  }
}

define('mm-player', Player)
