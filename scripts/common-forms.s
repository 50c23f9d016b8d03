// One instruction of each form that most programs run as they start. The build compiles these as one module.
addvl sp, sp, #-4
cntb x0
incw x22
incd x22
incb x9, all, mul #2
add w1, w1, w5
add w8, w25, w25, lsr #31
add w25, w25, w8, asr #1
add x3, x0, x4
add x0, x0, x3, lsr #2
add x1, x2, x1, asr #3
adds w20, w20, w0
adds x0, x20, x19
add x0, x2, w24, uxtw #4
add x19, sp, x0
add x0, x19, w0, sxtb #2
add x2, x4, w2, sxtw #3
adds x0, x22, w20, sxtw
add w0, w0, #1
mov x0, sp
cmn w3, #8
cmn x2, #1
neg w3, w1
sub x3, x6, x0
sub x0, x2, x3, lsr #56
neg x21, x21, asr #2
cmp w6, w28
cmp wzr, w1, lsr #4
cmp x6, x7
cmp xzr, x3, lsr #32
sub x1, x2, w6, uxtb
sub x2, x2, w5, uxtw
sub sp, sp, x3
sub x2, x3, w0, sxtw
cmp x5, w2, uxth
cmp x22, w22, sxtw
sub w0, w20, #1025
sub x2, x2, #128
cmp w2, #0
cmp x0, #37
swpl w0, w0, [x1]
bfxil w0, w28, #0, #2
asr w8, w3, #1
sxtw x2, w2
lsl w3, w0, #1
lsr x1, x20, #32
b #-1116
bl #-17888
tbnz w1, #5, #1328
tbnz x5, #63, #2540
tbz w0, #18, #224
tbz x21, #63, #-268
b.ls #20
cbnz w0, #1300
cbnz x0, #-32
cbz w20, #80
cbz x0, #80
blr x23
br x16
ret
fmov d0, #1.00000000
movi v0.4s, #0
movi v4.16b, #51
movi d0, #0xffffffff00000000
mvni v0.4s, #0
mov z1.s, w8
dup v4.8h, w3
dup v1.4s, w9
dup v6.2d, x11
dup v0.16b, w1
fmov s16, wzr
fmov d0, x1
casa w0, w1, [x2]
casa x0, x1, [x2]
ccmn w2, #1, #0, ne
ccmp w0, #10, #0, ne
ccmp x20, #0, #4, eq
ccmp w1, w2, #0, ne
ccmp x3, x0, #0, ne
csel w25, w25, w1, ne
csel x1, x6, x1, ne
cset w3, ne
cset x1, ne
csinv w1, w1, wzr, gt
csinv x14, x6, xzr, hi
cneg w1, w24, lt
cneg x0, x0, ne
ld1w { z0.s }, p4/z, [x19, x22, lsl #2]
ld1d { z3.d }, p0/z, [x26, x8, lsl #3]
ldr z1, [x10]
ld1b { z0.b }, p0/z, [x1]
st1w { z0.s }, p4, [x20, x22, lsl #2]
st1d { z0.d }, p4, [x20, x22, lsl #3]
str z11, [sp]
st1b { z0.b }, p0, [x0]
scvtf d0, x8
scvtf d0, d0
fcvt s1, d0
fmov d20, d16
svc #0
fmov x2, d2
mov x1, v0.d[0]
ror x4, x1, #40
fcmp d0, d1
fcmgt p2.d, p0/z, z1.d, z3.d
fadd z5.d, p0/m, z5.d, z4.d
fdiv d0, d0, d1
fmul d0, d0, d3
fmadd d16, d0, d8, d16
fabs d1, d8
asr w10, w26, w10
lsl w0, w2, w0
lsl x6, x4, x9
lsr w0, w26, w0
lsr x2, x2, x4
sdiv w2, w1, w0
smulh x0, x1, x0
udiv w0, w26, w3
udiv x2, x2, x1
umulh x19, x19, x0
and w3, w3, #0xffffffdf
and x3, x0, #0xfffffffffffffff0
and w1, w27, w1
and x2, x2, x0
and x3, x3, x2, lsr #1
bic w0, w7, w0
bic x5, x5, x10
bics x4, x4, x6
tst w4, w1
ands x26, x1, x20
tst w1, #0xff
tst x10, #0x7
eor w0, w8, #0x1
eor x0, x0, #0x2
eor w1, w0, w26
eor x5, x2, x3
eor x0, x0, x6, lsr #12
orr w0, w0, #0x8
mov x0, #0xffffffff
mov w0, w2
mov x21, x0
mvn w20, w20
mvn x0, x20
madd w2, w27, w5, w2
mul x0, x2, x1
msub w0, w0, w3, w26
mneg x3, x3, x19
smaddl x0, w27, w24, x0
umaddl x22, w22, w0, x24
clz x3, x2
rbit x2, x2
rev x6, x6
dmb ish
nop
bti c
uzp1 v0.8h, v0.8h, v1.8h
uzp1 v1.4s, v1.4s, v2.4s
uzp1 v0.16b, v0.16b, v1.16b
add v0.2d, v0.2d, v1.2d
and v2.16b, v2.16b, v5.16b
cmhs v2.16b, v3.16b, v1.16b
bic v4.8h, #240
bic v2.8h, #15, lsl #8
bit v2.16b, v3.16b, v4.16b
eor v0.16b, v0.16b, v1.16b
eor z6.d, z5.d, z3.d
cmeq v3.16b, v1.16b, v0.16b
cmeq v1.16b, v0.16b, #0
cmeq v0.8b, v0.8b, #0
mov v1.16b, v0.16b
ldaxr w0, [x2]
ldxr w0, [x1]
cpyfp [x3]!, [x1]!, x2!
cpyfm [x3]!, [x1]!, x2!
cpyfe [x3]!, [x1]!, x2!
setp [x3]!, x2!, x1
setm [x3]!, x2!, x1
sete [x3]!, x2!, x1
movk w2, #18516, lsl #16
movk x0, #52429
movk x4, #36864, lsl #16
movk x2, #21057, lsl #32
movk x2, #24409, lsl #48
mov w0, #-1
mov w6, #0x6fffffff
mov x4, #-65536
mov x3, #0x7fffffffffffffff
mov w21, #0x2
mov w4, #0x20000000
mov x29, #0
mov x4, #0x10000
mov x10, #0x420000000000
mov x1, #0x4110000000000000
addhn v2.8b, v1.8h, v1.8h
shrn v2.8b, v1.8h, #4
ldar w2, [x0]
ldar x19, [x19]
stlr w0, [x20]
stlr x1, [x2]
addp v5.16b, v2.16b, v2.16b
umaxp v5.16b, v2.16b, v2.16b
uminp v0.16b, v1.16b, v2.16b
adr x19, #12
adrp x4, #167936
ptrue p0.d
ptrue p0.b
mrs x0, MIDR_EL1
mrs x5, DCZID_EL0
mrs x20, TPIDR_EL0
sel z0.s, p1, z0.s, z1.s
sel z0.d, p1, z2.d, z1.d
ext v0.16b, v0.16b, v0.16b, #8
stlxr w17, w16, [x1]
stxr w15, w17, [x1]
ld1 { v0.16b }, [x1]
ld1 { v1.16b }, [x2], #16
ld1 { v1.16b, v2.16b }, [x1]
dc zva, x3
ldr q0, [x1, #16]
ldrh w6, [x1, #6]
ldrsh w3, [x19, #96]
ldr w2, [x3]
ldr s0, [x2]
ldrb w3, [x2, #3758]
ldrsw x24, [x29, #156]
ldr x0, [x4, #3648]
ldr d2, [x1, #736]
ldp q0, q1, [x1, #16]
ldp w5, w1, [x3, #4]
ldp x0, x26, [x3]
ldp d0, d3, [sp, #128]
ldp q1, q2, [x1, #32]!
ldp x29, x30, [sp], #464
ldrh w22, [x21], #2
ldr w19, [x6], #4
ldrb w2, [x0], #1
ldr x2, [x0], #8
ldr w2, [x0, w2, uxtw]
ldrb w0, [x0, w19, uxtw]
ldrh w22, [x0, w22, uxtw #1]
ldrh w1, [x2, x0]
ldr w1, [x27, x1]
ldrb w2, [x24, x1]
ldrh w12, [x23, x1, lsl #1]
ldr w0, [x24, x20, lsl #2]
ldrb w0, [x1, w0, sxtw]
ldr w0, [x0, w1, sxtw #2]
ldr x1, [x4, w2, uxtw #3]
ldr x2, [x0, x1]
ldrsw x1, [x1, x0, lsl #2]
ldr x0, [x0, x2, lsl #3]
ldr x1, [x1, w3, sxtw #3]
ldr q0, [x1, #32]!
ldr w0, [x22, #-56]!
ldrb w3, [x5, #1]!
ldr x0, [x1, #16]!
str q0, [x0]
strh w0, [x25, #3756]
str w2, [x0, #828]
str s0, [x0]
strb w3, [x2, #3758]
str x24, [x2, #2888]
stur d0, [x20, #-32]
stp q0, q0, [x3]
stp w10, w3, [x4, #8]
stp x25, x26, [sp, #64]
stp d8, d9, [x0, #112]
stp q0, q0, [x3, #64]!
stp x29, x30, [sp, #-224]!
str q0, [x4], #16
strh w19, [x5], #2
str w1, [x20], #131
str s0, [x4], #4
strb wzr, [x5], #1
str x4, [x3], #16
str q0, [x0, x3]
strh w2, [x3, x4]
str w1, [x3, x2]
strb w8, [x0, x14]
strh w1, [x5, x2, lsl #1]
str w3, [x5, x1, lsl #2]
str s0, [x0, x3, lsl #2]
strb wzr, [x0, w22, sxtw]
str x0, [x26, w25, uxtw #3]
str x1, [x2, x22]
str d0, [x21, x8]
str x1, [x2, x0, lsl #3]
strb w4, [x0, #-1]!
str x29, [sp, #-16]!
whilelo p0.b, xzr, x2
msr TPIDR_EL0, x20
mrs x0, fpcr
mrs x0, fpsr
msr fpcr, x0
msr fpsr, x0
mrs x0, ctr_el0
mrs x0, cntvct_el0
bti j
bti jc
paciasp
autiasp
xpaclri
