// Package pulse finds heartbeats in sampled ECG, pressure and plethysmogram waves.
//
// It is causal: what it finds depends only on the samples so far, and not on how
// they were cut into runs or in which order the channels' runs came. To that end
// every channel is smoothed onto one grid of ticks, and all advance together.
//
// Times are seconds on the samples' clock, less the delay of the channel.
package pulse
