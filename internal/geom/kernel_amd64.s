//go:build !purego

#include "textflag.h"

// The kernels in AVX2. kernel.go says what each returns, and has the Go version that each falls back to.

// A box is compared as (MinX, MinY, -MaxX, -MaxY) and a point as (X, Y, -X, -Y). Either misses the window
// just if one of its lanes is greater than that of (MaxX, MaxY, -MinX, -MinY).
DATA negateUpper<>+0(SB)/8, $0
DATA negateUpper<>+8(SB)/8, $0
DATA negateUpper<>+16(SB)/8, $0x8000000000000000
DATA negateUpper<>+24(SB)/8, $0x8000000000000000
GLOBL negateUpper<>(SB), RODATA|NOPTR, $32

#define GREATER $0x1e
#define UNORDERED $3

// LIMITS puts the signs in Y13 and the window's lanes in Y12, from its upper corner in X12 and its lower in X11.
#define LIMITS \
	VMOVDQU     negateUpper<>(SB), Y13; \
	VINSERTF128 $1, X11, Y12, Y12;      \
	VXORPD      Y13, Y12, Y12

// CLAMP sets AX to an offset from SI, but to no more than DX, so that a short slice repeats its last element.
#define CLAMP(offset) \
	MOVQ    $offset, AX; \
	CMPQ    AX, DX;      \
	CMOVQGT DX, AX

#define BOX(offset, misses) \
	CLAMP(offset);                   \
	VXORPD (SI)(AX*1), Y13, misses; \
	VCMPPD GREATER, Y12, misses, misses

#define POINT(offset, beyond) \
	CLAMP(offset);                      \
	VBROADCASTF128 (SI)(AX*1), beyond; \
	VXORPD         Y13, beyond, beyond; \
	VCMPPD         GREATER, Y12, beyond, beyond

// HITS sets a bit of AX for each of the first CX of Y0 to Y7 that is all zero. Packing keeps what is not zero so.
#define HITS \
	VPACKSSDW    Y1, Y0, Y0; \
	VPACKSSDW    Y3, Y2, Y2; \
	VPACKSSDW    Y5, Y4, Y4; \
	VPACKSSDW    Y7, Y6, Y6; \
	VPACKSSDW    Y2, Y0, Y0; \
	VPACKSSDW    Y6, Y4, Y4; \
	VPACKSSDW    Y4, Y0, Y0; \
	VEXTRACTI128 $1, Y0, X1; \
	VPOR         X1, X0, X0; \
	VPXOR        X1, X1, X1; \
	VPCMPEQW     X1, X0, X0; \
	VPACKSSWB    X1, X0, X0; \
	VPMOVMSKB    X0, AX;     \
	MOVQ         $1, DX;     \
	SHLQ         CX, DX;     \
	DECQ         DX;         \
	ANDQ         DX, AX;     \
	VZEROUPPER

// YIELD_BOX returns the box whose lower corner is in X0, and whose upper is in X1.
#define YIELD_BOX \
	VMOVSD  X0, ret_MinX+24(FP); \
	VMOVHPD X0, ret_MinY+32(FP); \
	VMOVSD  X1, ret_MaxX+40(FP); \
	VMOVHPD X1, ret_MaxY+48(FP); \
	RET

// func boxesMeeting(boxes []Box, window Box) uint
TEXT ·boxesMeeting(SB), NOSPLIT, $0-64
	MOVQ boxes_len+8(FP), CX
	CMPB ·useAVX2(SB), $0
	JEQ  fallback
	TESTQ CX, CX
	JEQ  fallback
	MOVQ boxes_base+0(FP), SI
	LEAQ -1(CX), DX
	SHLQ $5, DX
	VMOVSD  window_MinX+24(FP), X11
	VMOVHPD window_MinY+32(FP), X11, X11
	VMOVSD  window_MaxX+40(FP), X12
	VMOVHPD window_MaxY+48(FP), X12, X12
	LIMITS
	BOX(0, Y0)
	BOX(32, Y1)
	BOX(64, Y2)
	BOX(96, Y3)
	BOX(128, Y4)
	BOX(160, Y5)
	BOX(192, Y6)
	BOX(224, Y7)
	HITS
	MOVQ AX, ret+56(FP)
	RET

fallback:
	JMP ·boxesMeetingGo(SB)

// SQUARES leaves the square of how far a box lies beyond each side of the window. Y14 is zero.
#define SQUARES(offset, lanes) \
	CLAMP(offset);                 \
	VXORPD (SI)(AX*1), Y13, lanes; \
	VSUBPD Y12, lanes, lanes;      \
	VMAXPD Y14, lanes, lanes;      \
	VMULPD lanes, lanes, lanes

// FOUR_SUMS stores the sums of the lanes of Y0, Y1, Y2 and Y3 at an offset from DI.
#define FOUR_SUMS(offset) \
	VHADDPD    Y1, Y0, Y0;        \
	VHADDPD    Y3, Y2, Y2;        \
	VPERM2F128 $0x20, Y2, Y0, Y1; \
	VPERM2F128 $0x31, Y2, Y0, Y3; \
	VADDPD     Y3, Y1, Y1;        \
	VMOVUPD    Y1, offset(DI)

// func squaresToBoxes(squares *[fanout]float64, boxes []Box, window Box)
TEXT ·squaresToBoxes(SB), NOSPLIT, $0-64
	MOVQ boxes_len+16(FP), CX
	CMPB ·useAVX2(SB), $0
	JEQ  fallback
	TESTQ CX, CX
	JEQ  fallback
	MOVQ squares+0(FP), DI
	MOVQ boxes_base+8(FP), SI
	LEAQ -1(CX), DX
	SHLQ $5, DX
	VMOVSD  window_MinX+32(FP), X11
	VMOVHPD window_MinY+40(FP), X11, X11
	VMOVSD  window_MaxX+48(FP), X12
	VMOVHPD window_MaxY+56(FP), X12, X12
	LIMITS
	VXORPD Y14, Y14, Y14
	SQUARES(0, Y0)
	SQUARES(32, Y1)
	SQUARES(64, Y2)
	SQUARES(96, Y3)
	FOUR_SUMS(0)
	SQUARES(128, Y0)
	SQUARES(160, Y1)
	SQUARES(192, Y2)
	SQUARES(224, Y3)
	FOUR_SUMS(32)
	VZEROUPPER
	RET

fallback:
	JMP ·squaresToBoxesGo(SB)

// func chainMeeting(chain []Point, window Box) uint
TEXT ·chainMeeting(SB), NOSPLIT, $0-64
	CMPB ·useAVX2(SB), $0
	JEQ  fallback
	MOVQ chain_base+0(FP), SI
	MOVQ chain_len+8(FP), CX
	DECQ CX
	MOVQ CX, DX
	SHLQ $4, DX
	VMOVSD  window_MinX+24(FP), X11
	VMOVHPD window_MinY+32(FP), X11, X11
	VMOVSD  window_MaxX+40(FP), X12
	VMOVHPD window_MaxY+48(FP), X12, X12
	LIMITS
	POINT(0, Y0)
	POINT(16, Y1)
	POINT(32, Y2)
	POINT(48, Y3)
	POINT(64, Y4)
	POINT(80, Y5)
	POINT(96, Y6)
	POINT(112, Y7)
	POINT(128, Y8)

	// An edge misses if both its ends are beyond one side.
	VANDPD Y1, Y0, Y0
	VANDPD Y2, Y1, Y1
	VANDPD Y3, Y2, Y2
	VANDPD Y4, Y3, Y3
	VANDPD Y5, Y4, Y4
	VANDPD Y6, Y5, Y5
	VANDPD Y7, Y6, Y6
	VANDPD Y8, Y7, Y7
	HITS
	MOVQ AX, ret+56(FP)
	RET

fallback:
	JMP ·chainMeetingGo(SB)

// func bound(points []Point) Box
TEXT ·bound(SB), NOSPLIT, $0-56
	CMPB    ·useAVX2(SB), $0
	JEQ     fallback
	MOVQ    points_base+0(FP), SI
	MOVQ    points_len+8(FP), CX
	VMOVUPD (SI), X0
	VMOVAPD X0, X1
	VXORPD  X2, X2, X2 // all ones, which is a NaN, in each lane that has met one
	CMPQ    CX, $4
	JLT     more
	VBROADCASTF128 (SI), Y0
	VMOVAPD Y0, Y1

four:
	PREFETCHT0 1024(SI)
	VMOVUPD (SI), Y3
	VMOVUPD 32(SI), Y4
	VMINPD  Y3, Y4, Y5
	VMAXPD  Y3, Y4, Y6
	VCMPPD  UNORDERED, Y3, Y4, Y3
	VMINPD  Y5, Y0, Y0
	VMAXPD  Y6, Y1, Y1
	VORPD   Y3, Y2, Y2
	ADDQ    $64, SI
	SUBQ    $4, CX
	CMPQ    CX, $4
	JGE     four
	VEXTRACTF128 $1, Y0, X3
	VEXTRACTF128 $1, Y1, X4
	VEXTRACTF128 $1, Y2, X5
	VMINPD  X3, X0, X0
	VMAXPD  X4, X1, X1
	VORPD   X5, X2, X2
	VZEROUPPER
	JMP     more

single:
	VMOVUPD (SI), X3
	VMINPD  X3, X0, X0
	VMAXPD  X3, X1, X1
	VCMPPD  UNORDERED, X3, X3, X3
	VORPD   X3, X2, X2
	ADDQ    $16, SI

more:
	DECQ    CX
	JGE     single
	VORPD   X2, X0, X0
	YIELD_BOX

fallback:
	JMP ·boundGo(SB)

// EXTREME leaves in half the least, or the greatest, x and y of the nine points at SI.
#define EXTREME(OP, whole, half) \
	VMOVUPD      (SI), whole;          \
	OP           32(SI), whole, whole; \
	OP           64(SI), whole, whole; \
	OP           96(SI), whole, whole; \
	VEXTRACTF128 $1, whole, X2;        \
	OP           128(SI), half, half;  \
	OP           X2, half, half

// func boundRuns(boxes []Box, line []Point)
TEXT ·boundRuns(SB), NOSPLIT, $0-48
	CMPB ·useAVX2(SB), $0
	JEQ  fallback
	MOVQ boxes_base+0(FP), DI
	MOVQ boxes_len+8(FP), CX
	MOVQ line_base+24(FP), SI
	JMP  more

next:
	EXTREME(VMINPD, Y0, X0)
	EXTREME(VMAXPD, Y1, X1)
	VMOVUPD X0, (DI)
	VMOVUPD X1, 16(DI)
	ADDQ    $128, SI
	ADDQ    $32, DI

more:
	DECQ CX
	JGE  next
	VZEROUPPER
	RET

fallback:
	JMP ·boundRunsGo(SB)

// func union(boxes []Box) Box
TEXT ·union(SB), NOSPLIT, $0-56
	CMPB    ·useAVX2(SB), $0
	JEQ     fallback
	MOVQ    boxes_base+0(FP), SI
	MOVQ    boxes_len+8(FP), CX
	VMOVUPD (SI), X0
	VMOVUPD 16(SI), X1

next:
	VMINPD  (SI), X0, X0
	VMAXPD  16(SI), X1, X1
	ADDQ    $32, SI
	DECQ    CX
	JGT     next
	YIELD_BOX

fallback:
	JMP ·unionGo(SB)

// EDGES takes in the edges from the points in Y0 to those in Y1. Only the lanes of x count in the sums.
#define EDGES \
	VCMPPD    $0, Y0, Y1, Y2; \
	VPERMILPD $5, Y2, Y3;     \
	VANDPD    Y2, Y3, Y3;     \
	VORPD     Y3, Y10, Y10;   \
	VSUBPD    Y0, Y1, Y2;     \
	VPERMILPD $5, Y2, Y2;     \
	VSUBPD    Y7, Y0, Y0;     \
	VSUBPD    Y7, Y1, Y1;     \
	VADDPD    Y1, Y0, Y0;     \
	VMULPD    Y2, Y0, Y0;     \
	VADDPD    Y0, Y8, Y8;     \
	VMULPD    Y1, Y1, Y1;     \
	VMULPD    Y2, Y2, Y2;     \
	VADDPD    Y2, Y1, Y1;     \
	VADDPD    Y1, Y9, Y9

// func scanPath(line []Point) (area, size float64, repeats bool)
TEXT ·scanPath(SB), NOSPLIT, $0-41
	CMPB           ·useAVX2(SB), $0
	JEQ            fallback
	MOVQ           line_base+0(FP), SI
	MOVQ           line_len+8(FP), CX
	VBROADCASTF128 (SI), Y7
	VXORPD         Y8, Y8, Y8
	VXORPD         Y9, Y9, Y9
	VXORPD         Y10, Y10, Y10
	TESTQ          $1, CX
	JNE            more

	// An odd edge goes first, and the upper halves, which stand for none, are cleared again.
	VMOVUPD (SI), X0
	VMOVUPD 16(SI), X1
	EDGES
	VMOVAPD X8, X8
	VMOVAPD X9, X9
	VMOVAPD X10, X10
	ADDQ    $16, SI
	DECQ    CX
	JMP     more

next:
	VMOVUPD (SI), Y0
	VMOVUPD 16(SI), Y1
	EDGES
	ADDQ    $32, SI

more:
	SUBQ         $2, CX
	JGT          next
	VEXTRACTF128 $1, Y8, X0
	VADDSD       X0, X8, X8
	VMOVSD       X8, area+24(FP)
	VEXTRACTF128 $1, Y9, X0
	VADDSD       X0, X9, X9
	VMOVSD       X9, size+32(FP)
	VPTEST       Y10, Y10
	SETNE        repeats+40(FP)
	VZEROUPPER
	RET

fallback:
	JMP ·scanPathGo(SB)
