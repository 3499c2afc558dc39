import { css, html, nothing, type TemplateResult } from 'lit'
import { sourceKey } from '../../../lib/mash/sources.ts'
import type { Media } from '../../../lib/mash/types.ts'
import '../../controls/button.ts'
import { define } from '../../shell/define.ts'
import { viewOf } from '../../timeline/view.ts'
import { Form } from '../form.ts'
import { captionStyleSection, cueSection } from './captions.ts'
import { effectsSection } from './effects.ts'
import { cropSection, fillSection, maskSection, transformSection } from './picture.ts'
import { clipStyles } from './styles.ts'
import { decorationSection, textSection } from './text.ts'
import { nameField, soundSection, timingSection, transitionSection } from './time.ts'
import type { Section, View } from './view.ts'

const sections = [
  textSection,
  decorationSection,
  timingSection,
  transformSection,
  fillSection,
  maskSection,
  cropSection,
  soundSection,
  effectsSection,
  transitionSection,
]
const cueSections = [cueSection, timingSection, captionStyleSection, decorationSection]

/** Which sections the user has opened or closed. It outlasts the form, which goes with the selection. */
const choices = new WeakMap<object, Map<Section, boolean>>()

/** Every setting of the selected clips. A section edits those of them that it applies to. */
export class ClipForm extends Form {
  static override styles = [
    Form.styles,
    clipStyles,
    css`
      :host {
        gap: 0;
      }
      .jumps {
        position: sticky;
        z-index: 1;
        top: calc(var(--mm-pad) * -1);
        display: flex;
        flex-wrap: wrap;
        justify-content: space-evenly;
        margin: calc(var(--mm-pad) * -1) calc(var(--mm-pad) * -1) var(--pad-control-pix);
        padding-block: var(--pad-button-pix);
        border-bottom: 1px solid var(--mm-line);
        background: var(--mm-back);
      }
      /* What takes the focus must not end up under the bar. */
      section * {
        scroll-margin-top: calc(var(--height-button) * 2);
      }
      .top:has(*) {
        padding-bottom: var(--pad-control-pix);
      }
      .top:first-child:not(:has(*)) + section {
        margin-top: calc(var(--pad-control-pix) * -1);
        border: 0;
      }
    `,
  ]

  protected readonly editName = 'changeClip'
  private found: Media[] = []
  private revision?: number
  /** Sections that opened for these clips stay open, also when what opened them is removed. */
  private opened = { selection: '', sections: new Set<Section>() }

  protected override connected(): void {
    super.connected()
    const { store, sources, sync } = this.editor
    const selected = (): unknown[] =>
      store.selected.flatMap(({ clip, track, index }) => [
        clip,
        track.locked,
        track.captions,
        index,
        track.clips.length,
      ])
    this.watch(store, () => [store.mash.media, store.mash.fps, ...selected()])
    this.watch(sources)
    this.watch(sync, () => [sync.revision, sync.can('upload')])
  }

  private get library(): Media[] {
    const { store, sync, report } = this.editor
    if (this.revision !== sync.revision) {
      this.revision = sync.revision
      sync.find().then((found) => {
        this.found = found
        this.requestUpdate()
      }, report)
    }
    // The order is that of `found`, so that choosing something does not move it.
    return [...new Map([...this.found, ...store.mash.media].map((media) => [media.id, media])).values()]
  }

  /** Selects the clip's words, ready to be typed over, or else goes to its first field. */
  async focusField(): Promise<void> {
    for (const section of [textSection, cueSection]) this.chosen.delete(section)
    this.requestUpdate()
    await this.updateComplete
    const field =
      this.renderRoot.querySelector('textarea') ??
      this.renderRoot.querySelector<HTMLInputElement>('input:enabled')
    field?.focus()
    field?.select()
    const { typed } = viewOf(this.editor)
    if (!typed || !(field instanceof HTMLTextAreaElement)) return
    field.value = typed
    field.dispatchEvent(new Event('input'))
  }

  private get chosen(): Map<Section, boolean> {
    const chosen = choices.get(this.editor) ?? new Map<Section, boolean>()
    choices.set(this.editor, chosen)
    return chosen
  }

  /** Shows the settings of an effect or a transition that was just added from elsewhere. */
  reveal(request: 'showEffects' | 'showTransition'): Promise<void> {
    return this.jumpTo(request === 'showEffects' ? effectsSection : transitionSection, false)
  }

  private async jumpTo(section: Section, focus = true): Promise<void> {
    this.chosen.set(section, true)
    this.requestUpdate()
    await this.updateComplete
    const heading = this.renderRoot.querySelector<HTMLElement>(`#${section.title} h3 button`)
    const bar = this.renderRoot.querySelector('.jumps')
    if (!heading || !bar) return
    if (focus) heading.focus({ preventScroll: true })
    // Not `scrollIntoView`, which would move the page too.
    this.parentElement?.scrollBy({
      top: heading.getBoundingClientRect().top - bar.getBoundingClientRect().bottom,
    })
  }

  private renderJumps({ clips }: View): TemplateResult {
    const shown = sections.filter(
      (section) => section.icon && clips.some((found) => section.appliesTo(found, this)),
    )
    return html`<div class="jumps">
      ${shown.map(
        (section) =>
          html`<mm-button
            .icon=${section.icon}
            label=${this.phrase('goToSection', { name: this.phrase(section.title) })}
            @click=${() => this.jumpTo(section)}
          ></mm-button>`,
      )}
    </div>`
  }

  private renderSection(section: Section, all: View): unknown {
    const view = { ...all, clips: all.clips.filter((found) => section.appliesTo(found, this)) }
    if (!view.clips.length) return nothing
    const { chosen } = this
    if (section.opens?.(view) ?? true) this.opened.sections.add(section)
    const open = chosen.get(section) ?? this.opened.sections.has(section)
    const toggle = (): void => {
      chosen.set(section, !open)
      this.requestUpdate()
    }
    const name = this.phrase(section.title)
    const locked = view.clips.every(({ track }) => track.locked)
    const reset = open && !locked && section.reset?.(view)
    return html`<section id=${section.title}>
      ${this.row(
        ({ edit }) =>
          html`<div class="row">
            <h3>
              <button type="button" aria-expanded=${open} @click=${toggle}>
                <mm-icon name="expand"></mm-icon>${name}
              </button>
            </h3>
            ${
              reset
                ? html`<mm-button
                    name="resetSection"
                    label=${this.phrase('resetSection', { name })}
                    @click=${() => edit(reset)}
                  ></mm-button>`
                : nothing
            }
          </div>`,
      )}
      ${open ? html`<fieldset class="rows" aria-label=${name} ?disabled=${locked}>${section.rows(view)}</fieldset>` : nothing}
    </section>`
  }

  private renderMissing({ clips }: View): unknown {
    const { sources, sync, report } = this.editor
    const used = clips.flatMap(({ clip }) => [
      sourceKey(clip.content),
      clip.container?.type === 'image' ? sourceKey(clip.container) : undefined,
    ])
    const missing = used.find((source) => source && sources.faultOf(source))
    if (!missing) return nothing
    if (sync.session.library.awaitsProxy(missing))
      return html`<p class="muted">${this.phrase('clipPreparing')}</p>`
    return html`<p class="fault">${sources.faultOf(missing)}</p>
      ${
        sync.can('upload')
          ? html`<mm-button
              name="relink"
              labelled
              @click=${() => sync.relink(missing).catch(report)}
            ></mm-button>`
          : nothing
      }`
  }

  protected override render(): TemplateResult {
    const { selected: clips, selection } = this.editor.store
    if (this.opened.selection !== selection.join())
      this.opened = { selection: selection.join(), sections: new Set() }
    const view = { form: this, clips, library: this.library }
    const onlyCues = clips.every(({ track }) => track.captions)
    const locked = clips.some(({ track }) => track.locked)
    return html`${onlyCues ? nothing : this.renderJumps(view)}
      <div class="rows top">
        ${locked ? html`<p class="muted">${this.phrase('lockedClips')}</p>` : this.renderMissing(view)}
        ${onlyCues || locked ? nothing : nameField(view)}
      </div>
      ${(onlyCues ? cueSections : sections).map((section) => this.renderSection(section, view))}`
  }
}

define('mm-clip-form', ClipForm)
