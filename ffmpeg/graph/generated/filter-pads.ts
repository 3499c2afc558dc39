// Made by ffmpeg/tools/generate-filters.mjs. Do not edit.
/** Filter names by their pads: V is video, A audio, N set by options, and | none. */
export const filtersByPads: Readonly<Record<string, string>> = {
  'A->A': `
    abench acompressor acontrast acopy acue acrusher adeclick adeclip adecorrelate adelay adenorm
    aderivative adynamicequalizer adynamicsmooth aecho aemphasis aeval aexciter afade afftdn afftfilt
    aformat afreqshift afwtdn agate aintegral alatency alimiter allpass aloop ametadata anlmdn anull
    apad aperms aphaser aphaseshift apsyclip apulsator arealtime aresample areverse arnndn asendcmd
    asetnsamples asetpts asetrate asettb ashowinfo asidedata asoftclip aspectralstats asr astats
    asubboost asubcut asupercut asuperpass asuperstop atempo atilt atrim azmq bandpass bandreject bass
    biquad bs2b channelmap chorus compand compensationdelay crossfeed crystalizer dcshift deesser
    dialoguenhance drmeter dynaudnorm earwax equalizer extrastereo firequalizer flanger haas hdcd
    highpass highshelf loudnorm lowpass lowshelf mcompand pan replaygain rubberband silencedetect
    silenceremove sofalizer speechnorm stereotools stereowiden superequalizer surround tiltshelf treble
    tremolo vibrato virtualbass volume volumedetect afifo`,
  'AA->A': `
    acrossfade amultiply anlmf anlms asdr axcorrelate sidechaincompress sidechaingate`,
  'A->N': `
    acrossover aiir anequalizer asegment aselect asplit channelsplit ebur128 aphasemeter`,
  'N->N': `
    afir astreamselect streamselect concat`,
  'N->A': `
    ainterleave amerge amix headphone join ladspa lv2`,
  '|->A': `
    aevalsrc afirsrc anoisesrc anullsrc flite hilbert sinc sine abuffer`,
  'A->|': `
    anullsink abuffersink`,
  'V->V': `
    addroi alphaextract amplify ass atadenoise avgblur avgblur_opencl avgblur_vulkan bbox bench
    bilateral bitplanenoise blackdetect blackframe blockdetect blurdetect boxblur boxblur_opencl bwdif
    cas chromaber_vulkan chromahold chromakey chromakey_cuda chromanr chromashift ciescope codecview
    colorbalance colorchannelmixer colorcontrast colorcorrect colorize colorkey colorkey_opencl
    colorhold colorlevels colormatrix colorspace colortemperature convolution convolution_opencl copy
    cover_rect crop cropdetect cue curves datascope dblur dctdnoiz deband deblock dedot deflate
    deflicker deinterlace_qsv deinterlace_vaapi dejudder delogo denoise_vaapi derain deshake
    deshake_opencl despill detelecine dilation dilation_opencl dnn_classify dnn_detect dnn_processing
    doubleweave drawbox drawgraph drawgrid drawtext edgedetect elbg entropy epx eq erosion
    erosion_opencl estdif exposure fade fftdnoiz fftfilt field fieldhint fieldorder fillborders
    find_rect flip_vulkan floodfill format fps framerate framestep freezedetect frei0r fspp gblur
    gblur_vulkan geq gradfun graphmonitor grayworld greyedge hflip hflip_vulkan histeq histogram hqdn3d
    hqx hsvhold hsvkey hue huesaturation hwdownload hwmap hwupload hwupload_cuda idet il inflate
    interlace kerndeint kirsch lagfun latency lenscorrection libplacebo limiter loop lumakey lut lut1d
    lut3d lutrgb lutyuv maskfun median mestimate metadata minterpolate monochrome mpdecimate negate
    nlmeans nlmeans_opencl nnedi noformat noise normalize null oscilloscope owdenoise pad pad_opencl
    palettegen perms perspective phase photosensitivity pixdesctest pixelize pixscope pp pp7 prewitt
    prewitt_opencl procamp_vaapi pseudocolor pullup qp random readeia608 readvitc realtime removegrain
    removelogo repeatfields reverse rgbashift roberts roberts_opencl rotate sab scale scale_cuda
    scale_qsv scale_vaapi scale_vulkan scdet scharr scroll selectivecolor sendcmd separatefields setdar
    setfield setparams setpts setrange setsar settb sharpness_vaapi shear showinfo showpalette
    shuffleframes shufflepixels shuffleplanes sidedata signalstats siti smartblur sobel sobel_opencl spp
    sr stereo3d subtitles super2xsai swaprect swapuv tblend telecine thistogram thumbnail thumbnail_cuda
    tile tinterlace tlut2 tmedian tmidequalizer tmix tonemap tonemap_opencl tonemap_vaapi tpad transpose
    transpose_opencl transpose_vaapi transpose_vulkan trim unsharp unsharp_opencl untile v360
    vaguedenoiser vectorscope vflip vflip_vulkan vfrdet vibrance vidstabdetect vidstabtransform vignette
    vmafmotion vpp_qsv w3fdif waveform weave xbr yadif yadif_cuda yaepblur zmq zoompan zscale fifo`,
  'VV->V': `
    alphamerge blend blend_vulkan convolve deconvolve framepack freezeframes haldclut hysteresis
    identity lut2 maskedthreshold midequalizer morpho msad multiply overlay overlay_opencl overlay_qsv
    overlay_vaapi overlay_vulkan overlay_cuda paletteuse psnr ssim varblur vif xcorrelate xfade
    xfade_opencl`,
  'N->V': `
    bm3d decimate fieldmatch guided hstack interleave limitdiff mergeplanes mix premultiply
    program_opencl signature unpremultiply vstack xmedian xstack`,
  'VVV->V': `
    colormap displace maskedclamp maskedmax maskedmerge maskedmin remap remap_opencl`,
  'V->N': `
    extractplanes segment select split`,
  'VV->VV': `
    feedback scale2ref`,
  'VVVV->V': `
    threshold`,
  '|->V': `
    allrgb allyuv cellauto color colorchart colorspectrum frei0r_src gradients haldclutsrc life
    mandelbrot mptestsrc nullsrc openclsrc pal75bars pal100bars rgbtestsrc sierpinski smptebars
    smptehdbars testsrc testsrc2 yuvtestsrc buffer`,
  'V->|': `
    nullsink buffersink`,
  'A->V': `
    abitscope adrawgraph agraphmonitor ahistogram avectorscope showcqt showfreqs showspatial
    showspectrum showspectrumpic showvolume showwaves showwavespic`,
  'VV->A': `
    spectrumsynth`,
  '|->AV': `
    avsynctest`,
  '|->N': `
    amovie movie`,
}

// prettier-ignore
export type MakesVideo =
    |'allrgb' |'allyuv' |'cellauto' |'color' |'colorchart' |'colorspectrum' |'frei0r_src' |'gradients'
    |'haldclutsrc' |'life' |'mandelbrot' |'mptestsrc' |'nullsrc' |'openclsrc' |'pal75bars' |'pal100bars'
    |'rgbtestsrc' |'sierpinski' |'smptebars' |'smptehdbars' |'testsrc' |'testsrc2' |'yuvtestsrc'
    |'abitscope' |'adrawgraph' |'agraphmonitor' |'ahistogram' |'avectorscope' |'showcqt' |'showfreqs'
    |'showspatial' |'showspectrum' |'showspectrumpic' |'showvolume' |'showwaves' |'showwavespic'
    |'buffer'

// prettier-ignore
export type MakesAudio =
    |'aevalsrc' |'afirsrc' |'anoisesrc' |'anullsrc' |'flite' |'hilbert' |'sinc' |'sine' |'spectrumsynth'
    |'abuffer'
