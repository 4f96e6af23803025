programs = {'errors': files('errors.c'), 'ruleset': files('ruleset.c')}
programs += {'demand-random': files('demand_random.c')}
programs += {'demand': files('demand.c')}
