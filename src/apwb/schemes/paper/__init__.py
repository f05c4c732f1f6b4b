"""The paper's four schemes, and our repair, compiled. They differ only in their face flux."""

CUT_AT_ZERO = (
    "the hydrostatic reconstruction was cut at zero, so part of gravity is lost and the result "
    "is suspect. Use `scheme: staggered`, or in one dimension `ap-wb-repaired`, or enough cells "
    "that ρ|Δφ|/ε^(1−β) is below the pressure"
)
