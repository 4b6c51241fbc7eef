// Package draw makes SVG pictures: maps of layers with [Map], and with [Explain] the three forms in
// which polyq holds a polygon.
//
// Coordinates are drawn as they are, y upward, with no projection. A picture is for looking at, not
// for measuring: detail finer than a pixel is left out, so that its size follows its width rather
// than the data's. In a layer of very many shapes, those of a few pixels become an embedded PNG.
// A picture has a white background, no script, and no reference to another file.
//
// Nothing is written unless the whole picture could be made.
package draw
