programs = {'random': files('random.c', 'matching.c')}
programs += {'large': files('large.c', 'matching.c')}
programs += {'nfa': files('nfa.c')}
