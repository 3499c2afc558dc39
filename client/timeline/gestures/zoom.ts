import type { Tracks } from '../tracks.ts'

const pixelsPerLine = 20

/** Zooms about the pointer by Ctrl with the wheel, as a trackpad's pinch arrives, or by two fingers. */
export function attachZoom(tracks: Tracks): void {
  const scroller = tracks.find('scroller')
  const inView = (clientX: number): number =>
    Math.max(0, clientX - scroller.getBoundingClientRect().left - tracks.sizes.head)

  const turned = (event: WheelEvent): void => {
    const distance = event.deltaY * (event.deltaMode ? pixelsPerLine : 1)
    if (event.ctrlKey || event.metaKey || event.altKey) {
      event.preventDefault()
      const step = Math.max(-30, Math.min(30, distance)) / 100
      return tracks.zoomTo(tracks.scale * Math.exp(-step), inView(event.clientX))
    }
    // With no tracks out of sight, the wheel goes along time; at either end it is the page's again.
    if (event.deltaX || event.shiftKey || scroller.scrollHeight > scroller.clientHeight) return
    const before = scroller.scrollLeft
    scroller.scrollLeft += distance
    if (scroller.scrollLeft !== before) event.preventDefault()
  }

  let spread = 0
  const touched = (event: TouchEvent): void => {
    const [first, second] = event.touches
    const now =
      first && second ? Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY) : 0
    if (first && second && event.cancelable) event.preventDefault()
    if (first && second && spread && event.type === 'touchmove')
      tracks.zoomTo((tracks.scale * now) / spread, inView((first.clientX + second.clientX) / 2))
    spread = now
  }
  scroller.addEventListener('wheel', turned, { passive: false })
  scroller.addEventListener('touchstart', touched, { passive: false })
  scroller.addEventListener('touchmove', touched, { passive: false })
}
