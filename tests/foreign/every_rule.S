/* Each CFI instruction at least once, for compare_rules.sh. The code is never run. */
	.text
every_rule:
	.cfi_startproc
	nop
	.cfi_negate_ra_state
	nop
	.cfi_def_cfa_offset 64
	.cfi_offset x29, -64
	.cfi_offset x30, -56
	.cfi_offset d8, -48
	.cfi_offset 46, -40
	nop
	.cfi_def_cfa_register x29
	.cfi_remember_state
	.skip	400
	.cfi_offset x19, 16
	.cfi_remember_state
	.skip	2000
	.cfi_def_cfa x5, 32
	.cfi_register x20, x9
	.cfi_negate_ra_state
	nop
	.cfi_restore_state
	.skip	300000
	.cfi_restore d8
	.cfi_same_value x29
	nop
	.cfi_restore_state
	nop
	.cfi_undefined x21
	.cfi_escape 0x14, 22, 2    /* val_offset */
	.cfi_escape 0x15, 23, 0x7e /* val_offset_sf */
	nop
	.cfi_escape 0x12, 31, 0x70 /* def_cfa_sf */
	nop
	.cfi_escape 0x13, 0x60 /* def_cfa_offset_sf */
	nop
	.cfi_escape 0x2e, 16 /* GNU_args_size */
	.cfi_escape 0x10, 24, 2, 0x8f, 8
	nop
	.cfi_escape 0x16, 25, 2, 0x8f, 16
	nop
	.cfi_escape 0x0f, 2, 0x8f, 32
	nop
	.cfi_endproc

/* Its saves lie further below the CFA than a slot can say. */
large_frame:
	.cfi_startproc
	.cfi_b_key_frame
	nop
	.cfi_def_cfa_offset 70000
	nop
	.cfi_offset x29, -70000
	.cfi_offset x30, -69992
	.cfi_offset x28, -69984
	nop
	.cfi_offset x19, -8
	nop
	.cfi_endproc

other_return_column:
	.cfi_startproc
	.cfi_return_column x15
	.cfi_signal_frame
	nop
	.cfi_offset x15, -8
	.cfi_def_cfa_offset 16
	nop
	.cfi_restore x15
	nop
	.cfi_endproc
