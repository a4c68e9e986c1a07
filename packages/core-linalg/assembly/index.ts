// The SIMD kernels. src/kernels/kernels.ts states their contract; every place and stride counts doubles.
export { gemm } from "./product";
export { reflectAcross, reflectRows, rotate, rotateComplex } from "./rotations";
export { dot, gemv } from "./vector";
