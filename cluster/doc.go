// Package cluster runs the processor's join and intersection overlay, and the summary, as Apache Beam transforms.
//
// [Join], [Overlay] and [Summarize] take two bounded collections of features in the global window. They give the
// results of one machine, each once, in no order.
//
// A sample of both sides divides the plane into partitions: rectangles that hold about as many vertices each. A
// feature that lies in several goes to each as its part: the edges that meet the partition, and which side of them is
// inside. A pair that spans partitions is settled from what each finds out about it. A small right side is sent to
// every worker instead, and the left is then not shuffled. No step has a side effect or draws a random number, so the
// runner may retry any.
//
// Features carry no coordinate system. Name it with [AssumeCRS] or a summary's schema, and sizes, distances and
// edges across the 180th meridian are as on one machine. Otherwise coordinates are taken as they stand.
//
// The package imports no runner and no file system. It registers Beam coders for [Feature], [Record], [Summary] and
// [processor.Piece].
package cluster
