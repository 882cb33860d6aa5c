# SPDX-License-Identifier: MIT
# Reads `objdump -d`, and fails on a miscompilation by GCC 12 for the RL78. To add or subtract 32
# bits on the stack, GCC points HL at the stack, and may then use HL as the pointer that it held
# before. This finds any such use but as an operand of another sum, which looks like sound code.

BEGIN { FS = "\t" }

/^[0-9a-f]+ <_.*>:$/ { function_name = $0 }

$3 ~ /^(br|call|ret)/ || ($3 ~ /^(movw|pop)$/ && $4 ~ /^hl/) { is_stack = $4 == "hl, sp"; next }

$3 ~ /^(addw|subw)$/ && $4 ~ /^ax, \[hl/ { store_of_sum = substr($4, 5) ", ax"; next }

is_stack && $4 ~ /hl/ && $4 != store_of_sum {
	print "GCC has miscompiled " function_name " " $3 " " $4 ". Reorder its 32-bit sums."
	is_stack = 0
	has_failed = 1
}

END { exit has_failed || !function_name }
