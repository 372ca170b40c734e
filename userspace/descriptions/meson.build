# SPDX-License-Identifier: BSD-2-Clause

# NAME.ini describes the model NAME.
descriptions = ['s4000c', 's4000t', 'senseair-s8', 'senseair-sunrise', 'smc-5100-it',
                'vaisala-gmp25x']
