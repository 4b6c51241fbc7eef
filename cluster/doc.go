// Package cluster runs the processor's join and intersection overlay as Apache Beam transforms.
//
// [Join] and [Overlay] take two bounded collections of [Feature] in the global window. They give the
// results that the processor gives on one machine, each once, in no order.
//
// A sample of both sides divides the plane into ranges of z-values that hold about as many features each.
// A feature goes to every range that its box touches, and a pair is tested only in the range that holds
// the lowest corner of its boxes' intersection. A small right side is sent to every worker instead, and the
// left is then not shuffled. No step has a side effect or draws a random number, so the runner may retry any.
//
// The package imports no runner and no file system. It registers Beam coders for [Feature] and
// [processor.Piece].
package cluster
