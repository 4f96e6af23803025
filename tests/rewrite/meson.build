programs += {'definitions': files('definitions.c', 'fixture.c'), 'work': files('work.c', 'fixture.c')}
