import { expect } from '@open-wc/testing'
import { timecode } from './timecode.ts'

describe('timecode', () => {
  it('counts minutes, seconds and frames, and hours when there are some', () => {
    expect([0, 29, 30, 1801, 108000].map((frame) => timecode(frame, 30))).to.eql([
      '00:00:00',
      '00:00:29',
      '00:01:00',
      '01:00:01',
      '1:00:00:00',
    ])
  })

  it('keeps to real seconds at 29.97, and gives each frame a name of its own', () => {
    expect(timecode(107892, 29.97)).to.equal('1:00:00:00')
    const names = Array.from({ length: 3000 }, (_, frame) => timecode(frame, 29.97))
    expect(names).to.eql([...new Set(names)].sort())
    expect(names.every((name) => /:[012]\d$/.test(name))).to.be.true
  })
})
