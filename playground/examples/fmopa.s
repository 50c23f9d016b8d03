// FMOPA: a matrix product
// C = A × B is a sum of outer products: each column
// of A times the same row of B. Select a cell of
// the tile to see what the last one added to it.

        smstart
        ptrue   p0.s, vl4
        adr     x0, a
        adr     x1, b
        mov     x2, #3

next:   ld1w    z0.s, p0/z, [x0]
        ld1w    z1.s, p0/z, [x1]
        fmopa   za0.s, p0/m, p0/m, z0.s, z1.s
        add     x0, x0, #16
        add     x1, x1, #16
        subs    x2, x2, #1
        b.ne    next

        // Read the first row of C.
        mov     w12, #0
        mov     z2.s, p0/m, za0h.s[w12, 0]
        // z2 as f32: 11 25 37 51

        .data
a:      .float  1, 2, 3, 4      // a column each
        .float  5, 6, 7, 8
        .float  1, 3, 2, 4
b:      .float  1, 0, 2, 1      // a row each
        .float  0, 1, 1, 2
        .float  10, 20, 30, 40
