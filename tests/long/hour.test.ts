import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { scratchFolder } from '../support/folders.ts'
import { clickTimes, frameNumber, makeNumberedVideo, probeFile, runFfmpeg } from '../support/media.ts'
import { renderIn } from '../support/render.ts'

test('after an hour of joins at 29.97 fps, every frame is on time and sound is in step', async () => {
  const folder = scratchFolder()
  const [rate, length, count] = [30000 / 1001, 133, 812]
  const size = { width: 48, height: 16 }
  // The click is at the start of frame 30. Equal clips share a segment, so only the joining takes long.
  const source = { ...size, rate: '30000/1001', seconds: 5, clicks: [30 / rate] }
  const src = makeNumberedVideo(join(folder, 'source.mp4'), source)
  const clips = Array.from({ length: count }, () => ({ duration: length / rate, content: { src } }))
  const { file } = await renderIn(folder, { ...size, fps: 29.97, tracks: [{ clips }] })

  const { packets } = probeFile(file, '-select_streams', 'v', '-show_entries', 'packet=pts_time')
  const times = packets.map(({ pts_time }) => Number(pts_time)).sort((a, b) => a - b)
  assert.equal(times.length, length * count)
  assert.equal(
    times.findIndex((time, frame) => Math.abs(time - frame / rate) > 1e-5),
    -1,
  )

  for (const clip of [0, count >> 1, count - 1]) {
    const due = (clip * length + 30) / rate
    const from = (seconds) => ['-ss', seconds.toFixed(6), '-i', file]
    const data = runFfmpeg([
      ...from(due - 0.001),
      '-frames:v',
      '1',
      '-pix_fmt',
      'rgb24',
      '-f',
      'rawvideo',
      '-',
    ])
    assert.equal(frameNumber({ ...size, data }), 30)
    const sound = runFfmpeg([...from(due - 0.5), '-t', '1', '-ac', '1', '-f', 'f32le', '-'])
    const heard = clickTimes(new Float32Array(new Uint8Array(sound).buffer))
    assert.ok(heard.length === 1 && Math.abs(heard[0] - 0.5) < 0.001, `clip ${clip} clicks at ${heard}`)
  }
})
