# cli/ includes from serve/, and both from common/.
app_sources = []
app_dependencies = []

subdir('common')
subdir('page')
subdir('serve')
subdir('cli')
