programs += {'work': files('work.c', 'fixture.c')}
