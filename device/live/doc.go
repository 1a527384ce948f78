// Package live finds beats in waves as they arrive, from lines of samples on any link or from a
// DATAQ converter.
//
// The samples go to the same finder as a file's, so they give the same beats. What only a live
// link can get wrong is watched beside it and reported as [device.WaveFault]: a rate that
// disagrees with the PC's clock, lost samples, and clipping. No fault changes a sample.
package live
