// FCMLA: complex multiply-add
// Lanes pair up as (real, imaginary). Two rotations
// make a product: (1+2i)(3+4i) = -5+10i.
// Edit a lane of z0 or z1 to multiply others.

        ptrue   p0.s
        adr     x0, values
        ld1rqw  z0.s, p0/z, [x0]
        ld1rqw  z1.s, p0/z, [x0, #16]

        // Multiply by z0's real parts...
        fcmla   z2.s, p0/m, z0.s, z1.s, #0
        // z2 as f32: 3 4 0 0

        // ...and add its imaginary parts' share.
        fcmla   z2.s, p0/m, z0.s, z1.s, #90
        // z2 as f32: -5 10 -6 5

        .data
values: .float  1, 2, 0, 1
        .float  3, 4, 5, 6
