# SPDX-License-Identifier: BSD-2-Clause
# Makes the tables of rst2man readable at 80 columns. Left alone, tbl gives each column of text an
# equal share of the line, and justifies and hyphenates the text.

/^\.TS$/,/^\.TE$/ {
	# No box and no rules
	/^\(box \)*center;$/d
	/^_$/d

	# The last column takes the remaining width.
	/^[|l]*l|*\.$/ {
		s/|//g
		s/l/l2/g
		s/2\.$/x./
	}

	# A first cell of one line is never wrapped.
	/^T{$/ {
		N
		N
		s/^T{\n\(.*\)\nT}/\1/
	}
}

/^\.TS$/i\
.sp\
.na\
.nh

/^\.TE$/a\
.hy\
.ad
