import { css, html, nothing, type TemplateResult } from 'lit'
import { frameCount } from '../../lib/mash/settle.ts'
import { shortcutOf, type CommandId } from '../keys/bindings.ts'
import { runCommand } from '../keys/run.ts'
import { define } from '../shell/define.ts'
import { Panel, type PanelRows } from '../shell/panel.ts'
import './tracks.ts'
import { tools, viewOf } from './view.ts'

/** The timeline panel: the tracks between two rows of tools. */
export class Timeline extends Panel {
  static override styles = [
    Panel.styles,
    css`
      [data-row$='er'] {
        container-type: inline-size;
      }
      [data-row$='er'] > [data-span] {
        column-gap: calc(var(--mm-pad) / 2);
      }
      hr {
        align-self: stretch;
        margin: 4px var(--mm-pad);
        border: 0;
        border-inline-start: 1px solid var(--mm-line);
      }
      input {
        width: 8em;
        height: var(--height-button);
      }
      @container (width < 620px) {
        .wide {
          display: none;
        }
      }
    `,
  ]

  protected readonly name = 'timeline'

  protected override connected(): void {
    const { store } = this.editor
    const view = viewOf(this.editor)
    this.watch(view, () => [view.tool, view.snapping, view.zoom.toFixed(2)])
    this.watch(store, () => [
      store.canUndo,
      store.canRedo,
      store.selection.length > 0,
      frameCount(store.mash) > 0,
      store.mash.range !== undefined,
    ])
  }

  private press(command: CommandId, event: MouseEvent): void {
    // A button that the command disables would drop the focus, and with it the keys.
    const { currentTarget } = event
    runCommand(this.editor, command, undefined, () => {
      void this.updateComplete.then(() => {
        const button = currentTarget as HTMLElement
        if (button.hasAttribute('disabled') || !button.isConnected) viewOf(this.editor).request('focus')
      })
    })
  }

  private button(
    command: CommandId,
    { enabled = true, pressed, wide, labelled }: Record<string, boolean | undefined> = {},
  ): TemplateResult {
    return html`<mm-button
      class=${wide ? 'wide' : ''}
      name=${command}
      keys=${shortcutOf(command) ?? nothing}
      ?labelled=${labelled}
      ?disabled=${!enabled}
      .pressed=${pressed}
      @click=${(event: MouseEvent) => this.press(command, event)}
    ></mm-button>`
  }

  private zoomed({ target }: Event): void {
    viewOf(this.editor).set({ zoom: (target as HTMLInputElement).valueAsNumber })
  }

  protected rows(): PanelRows {
    const { store } = this.editor
    const view = viewOf(this.editor)
    const [selected, filled] = [store.selection.length > 0, frameCount(store.mash) > 0]
    const rule = html`<hr class="wide" />`
    return {
      header: {
        left: [
          this.button('undo', { enabled: store.canUndo }),
          this.button('redo', { enabled: store.canRedo }),
          rule,
          this.button('split', { enabled: filled }),
          this.button('cutToStart', { enabled: filled, wide: true }),
          this.button('cutToEnd', { enabled: filled, wide: true }),
          this.button('duplicateClips', { enabled: selected, wide: true }),
          this.button('deleteClips', { enabled: selected }),
          this.button('clipMenu', { enabled: filled }),
        ],
        right: [
          ...tools.map((tool) =>
            this.button(`${tool}Tool`, { pressed: view.tool === tool, wide: tool === 'blade' }),
          ),
          rule,
          this.button('snapping', { pressed: view.snapping }),
          this.button('showKeys', { wide: true }),
        ],
      },
      content: { center: html`<mm-tracks></mm-tracks>` },
      footer: {
        left: [
          this.button('addTitle', { labelled: true }),
          this.button('addTrack'),
          rule,
          this.button('markIn', { enabled: filled }),
          this.button('markOut', { enabled: filled }),
          store.mash.range ? this.button('clearRange') : nothing,
        ],
        right: [
          this.button('zoomOut'),
          html`<input
            class="wide"
            type="range"
            max="1"
            step="0.01"
            aria-label=${this.phrase('timelineZoom')}
            .value=${String(view.zoom)}
            @input=${this.zoomed}
          />`,
          this.button('zoomIn'),
          this.button('zoomToFit'),
        ],
      },
    }
  }
}

define('mm-timeline', Timeline)
