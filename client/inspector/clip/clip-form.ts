import { css, html, nothing, type TemplateResult } from 'lit'
import { sourceKey } from '../../../lib/mash/sources.ts'
import type { Media } from '../../../lib/mash/types.ts'
import '../../controls/button.ts'
import { define } from '../../shell/define.ts'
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
      .top:has(*) {
        padding-bottom: var(--pad-control-pix);
      }
      .top:not(:has(*)) + section {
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

  private renderSection(section: Section, all: View): unknown {
    const view = { ...all, clips: all.clips.filter((found) => section.appliesTo(found, this)) }
    if (!view.clips.length) return nothing
    const chosen = choices.get(this.editor) ?? new Map<Section, boolean>()
    choices.set(this.editor, chosen)
    if (section.opens?.(view) ?? true) this.opened.sections.add(section)
    const open = chosen.get(section) ?? this.opened.sections.has(section)
    const toggle = (): void => {
      chosen.set(section, !open)
      this.requestUpdate()
    }
    const name = this.phrase(section.title)
    const locked = view.clips.every(({ track }) => track.locked)
    const reset = open && !locked && section.reset?.(view)
    return html`<section>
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
    return html`<div class="rows top">
        ${locked ? html`<p class="muted">${this.phrase('lockedClips')}</p>` : this.renderMissing(view)}
        ${onlyCues || locked ? nothing : nameField(view)}
      </div>
      ${(onlyCues ? cueSections : sections).map((section) => this.renderSection(section, view))}`
  }
}

define('mm-clip-form', ClipForm)
